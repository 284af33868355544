package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// region replaces all jumps of f to locations with the code that follows from them.
func (t *translator) region(f *flow, locations []string) {
	for _, component := range t.components(t.targets(f), locations) {
		entered := func(location string) bool { return t.meeting(f, location) != nil }
		switch location := component[0]; {
		case !slices.ContainsFunc(component, entered):
		case t.isCyclic(component):
			t.cycle(f, component)
		default:
			known := t.knownAt(f, location)
			t.attach(f, location, t.choose(t.position(location), t.moves[location], known))
		}
	}
}

// position returns that of the first rule of a location, or else the one at hand.
func (t *translator) position(location string) lang.Pos {
	if moves := t.moves[location]; len(moves) > 0 {
		return moves[0].pos
	}
	return t.pos
}

// cycle replaces the jumps of f into a strongly connected component with a loop. The cycles that
// avoid the head of that loop become loops inside it.
func (t *translator) cycle(f *flow, component []string) {
	inside := setOf(component)
	entries := among(t.targets(f), inside, true)
	if tester, ok := t.tester(component); ok {
		// The way to the test is written twice, as for a do-while loop, unless it has a loop.
		others := among(component, setOf([]string{tester}), false)
		if !slices.ContainsFunc(t.components(entries, others), t.isCyclic) {
			t.region(f, others)
			entries = among(t.targets(f), inside, true)
		}
	}
	if len(entries) == 0 {
		return
	}
	h := head{name: entries[0], entries: entries, moves: t.moves[entries[0]]}
	if len(entries) > 1 {
		h = t.sharedHead(entries)
	}
	t.enter(f, h)
	t.attach(f, h.name, t.loop(h, component))
}

// tester returns the location that alone decides, and by its guards, whether a run stays in
// component. Locations at which the run can merely end count only if no move leaves.
func (t *translator) tester(component []string) (string, bool) {
	inside := setOf(component)
	var leaving, ending []string
	for _, location := range component {
		if len(among(t.successors(location), inside, false)) > 0 {
			leaving = append(leaving, location)
		} else if !t.ensures(nil, enabling(t.moves[location])) {
			ending = append(ending, location)
		}
	}
	if len(leaving) == 0 {
		leaving = ending
	}
	if len(leaving) != 1 {
		return "", false
	}
	moves := t.moves[leaving[0]]
	stay := facts{enabling(leading(moves, inside, true))}
	return leaving[0], !t.allows(stay, enabling(leading(moves, inside, false)))
}

// enabling returns the guard under which one of moves is enabled.
func enabling(moves []*move) (g guard) {
	for _, m := range moves {
		g = append(g, m.guard...)
	}
	return g
}

// leading returns the moves that may lead into set, if member is true, and else out of it.
func leading(moves []*move, set map[string]bool, member bool) (list []*move) {
	for _, m := range moves {
		if slices.ContainsFunc(m.outcomes, func(o outcome) bool { return set[o.to] == member }) {
			list = append(list, m)
		}
	}
	return list
}

// head is where each iteration of a loop starts: its one entry, or a place that stands for several.
type head struct {
	name    string // of the entry, or of the mode variable that tells the entries apart
	entries []string
	moves   []*move
	known   facts
}

// sharedHead returns the head of an irreducible loop. The mode is i at entries[i].
func (t *translator) sharedHead(entries []string) head {
	h := head{name: t.fresh("mode"), entries: entries}
	mode := t.form(t.symbol(h.name).Poly())
	last := rational.Int(int64(len(entries) - 1))
	h.known = facts{{{{mode, lang.Ge, rational.Int(0)}, {mode, lang.Le, last}}}}
	for i, entry := range entries {
		for _, m := range t.moves[entry] {
			guarded := *m
			guarded.guard = t.both(guard{{{mode, lang.Eq, rational.Int(int64(i))}}}, m.guard)
			h.moves = append(h.moves, &guarded)
		}
	}
	t.modes = append(t.modes, h.moves[0].pos)
	return h
}

// enter turns the jumps of f to the entries of h into jumps to h.
func (t *translator) enter(f *flow, h head) {
	if len(h.entries) == 1 {
		return
	}
	for _, j := range t.jumps(f) {
		t.meter.Spend(len(h.entries))
		if i := slices.Index(h.entries, j.to); i >= 0 {
			j.block, j.to = append(j.block, set(j.pos, h.name, i)), h.name
		}
	}
}

// loop returns the flow from the head of a component until the run has left the component.
func (t *translator) loop(h head, component []string) *flow {
	inside := setOf(component)
	staying := leading(h.moves, inside, true)
	pos := staying[0].pos
	t.pos = pos
	stay := t.simplified(h.known, enabling(staying))
	stays := func(m *move) bool { return slices.Contains(staying, m) }
	t.meter.Spend(len(h.moves) * len(staying))
	after := t.choose(pos, slices.DeleteFunc(slices.Clone(h.moves), stays), h.known.without(stay))
	body := t.choose(pos, h.moves, h.known.with(stay))
	t.region(body, among(component, setOf(h.entries), false))
	t.enter(body, h)

	loop := &lang.Stmt{Kind: lang.While, Pos: pos, Expr: t.condition(stay)}
	exits := among(t.targets(body), setOf([]string{h.name}), false)
	if len(exits) == 0 {
		loop.Then = orSkip(pos, t.statements(body, fallThrough))
		return after.after(loop)
	}
	return t.withBreaks(loop, body, exits, after)
}

// withBreaks completes a loop whose body may jump to exits. A flag is 0 until it does, and then the
// number of the exit. If the loop's own condition fails, the run goes on with after.
func (t *translator) withBreaks(loop *lang.Stmt, body *flow, exits []string, after *flow) *flow {
	flag := t.fresh("exit")
	loop.Then = orSkip(loop.Pos, t.statements(body, func(j *flow) []*lang.Stmt {
		t.meter.Spend(len(exits))
		if i := slices.Index(exits, j.to); i >= 0 {
			return []*lang.Stmt{set(j.pos, flag, i+1)}
		}
		return nil
	}))
	cases := []*flow{after}
	for _, exit := range exits {
		cases = append(cases, jump(exit, loop.Pos))
	}
	first := 0
	if loop.Expr.Op == lang.True {
		loop.Expr, first = equals(flag, 0), 1
	} else {
		loop.Expr = lang.Apply(lang.And, equals(flag, 0), loop.Expr)
	}
	return dispatch(flag, first, cases[first:]).after(set(loop.Pos, flag, 0), loop)
}
