package koat

import "slices"

// graphWork is the work of visiting a location or an edge.
const graphWork = 10

// successors returns the locations to which the moves of a location lead.
func (t *translator) successors(location string) (list []string) {
	for _, m := range t.moves[location] {
		for _, o := range m.outcomes {
			list = append(list, o.to)
		}
	}
	t.meter.Spend(graphWork * (1 + len(list)))
	return list
}

func setOf(locations []string) map[string]bool {
	set := map[string]bool{}
	for _, each := range locations {
		set[each] = true
	}
	return set
}

// components returns the strongly connected components of the graph on locations that roots reach,
// by Tarjan's method. Each comes before those that it leads to.
func (t *translator) components(roots, locations []string) (list [][]string) {
	t.meter.Spend(graphWork * len(locations))
	open := setOf(locations) // not yet in a component
	depth := map[string]int{}
	var stack []string
	// visit returns the lowest place on the stack that location reaches.
	var visit func(location string) int
	visit = func(location string) int {
		if place, seen := depth[location]; seen {
			return place
		}
		place := len(stack)
		depth[location], stack = place, append(stack, location)
		lowest := place
		for _, next := range slices.Backward(t.successors(location)) {
			if open[next] {
				lowest = min(lowest, visit(next))
			}
		}
		if lowest == place {
			list, stack = append(list, slices.Clone(stack[place:])), stack[:place]
			for _, member := range list[len(list)-1] {
				delete(open, member)
			}
		}
		return lowest
	}
	for _, root := range slices.Backward(roots) {
		if open[root] {
			visit(root)
		}
	}
	slices.Reverse(list)
	return list
}

func (t *translator) isCyclic(component []string) bool {
	return len(component) > 1 || slices.Contains(t.successors(component[0]), component[0])
}

// among returns the locations that are in set, if member is true, and else those that are not.
func among(locations []string, set map[string]bool, member bool) []string {
	unwanted := func(location string) bool { return set[location] != member }
	return slices.DeleteFunc(slices.Clone(locations), unwanted)
}
