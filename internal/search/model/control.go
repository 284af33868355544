package model

import (
	"maps"
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Control is the finite part of the program's state: its flags, program counters and residues, and
// its tests of parameters.
type Control struct {
	m        *Model
	features []feature
	read     map[*step.Location][]int // the features that tell a location's modes apart
	modes    map[*step.Location][]*Mode
	byKey    map[string]*Mode
	possible map[string]bool // what the oracle has said so far
	excess   int             // a feature that has too many values, or −1
}

// Mode is the set of states of a location in which each feature has a given value.
type Mode struct {
	At     *step.Location
	values []number // of the features that are read at the location
	holds  formula
	env    step.Env // writes the values into an expression
}

// Limits on the modes of one location. The cost of a witness grows with their square.
const (
	maxValues = 12 // of one feature
	maxModes  = 24
)

// controlWork is the allowance for finding the modes. A program that needs more goes without.
const controlWork = 3 * BriefWork

// Control returns the program's control, which it works out once.
func (m *Model) Control() *Control {
	if m.control != nil {
		return m.control
	}
	m.control = m.newControl(nil)
	m.Oracle.Within(controlWork, func() {
		for features := m.features(); len(features) > 0; {
			c := m.newControl(features)
			if c.explore() {
				m.control = c
				return
			}
			features = slices.Delete(features, c.excess, c.excess+1)
		}
	})
	return m.control
}

func (m *Model) newControl(features []feature) *Control {
	c := &Control{
		m: m, features: features, excess: -1,
		read:  map[*step.Location][]int{},
		modes: map[*step.Location][]*Mode{},
		byKey: map[string]*Mode{}, possible: map[string]bool{},
	}
	for _, at := range m.Locations[1:] {
		taken := map[string]bool{} // a flag needs no other feature
		for i, f := range features {
			if !taken[f.variable] && m.Usable(m.Value(f.value, nil), at) {
				c.read[at], taken[f.variable] = append(c.read[at], i), f.isFlag()
			}
		}
	}
	return c
}

// explore finds the modes that a run may reach, and reports whether they are few enough.
func (c *Control) explore() bool {
	start := &Mode{At: c.m.Start, holds: c.m.Holds(c.m.Program.Assume, nil)}
	queue, seen := []*Mode{start}, map[*Mode]bool{}
	for ; len(queue) > 0 && c.excess < 0; queue = queue[1:] {
		for _, e := range queue[0].At.Edges {
			for _, next := range c.Next(queue[0], e, nil) {
				if !seen[next] {
					seen[next], queue = true, append(queue, next)
				}
			}
		}
	}
	return c.excess < 0
}

// Modes returns the modes of a location that a run may reach. Without features there is one.
func (c *Control) Modes(at *step.Location) []*Mode {
	if c.features == nil {
		return []*Mode{c.mode(at, nil)}
	}
	return c.modes[at]
}

// Divides reports whether some location of loop has several modes.
func (c *Control) Divides(loop *step.Location) bool {
	several := func(at *step.Location) bool { return len(c.modes[at]) > 1 }
	return slices.ContainsFunc(loop.Inside, several)
}

// Reads reports whether a location has features. Even a single mode then says something.
func (c *Control) Reads(at *step.Location) bool { return len(c.read[at]) > 0 }

// IsFlag reports whether the mode gives the value of the variable v.
func (c *Control) IsFlag(v rational.Var) bool {
	return slices.ContainsFunc(c.features, func(f feature) bool {
		return f.isFlag() && f.variable == c.m.Name(v)
	})
}

// Next returns the modes to which e may lead from a mode, if a condition holds before and after.
func (c *Control) Next(from *Mode, e *step.Edge, within expr) (next []*Mode) {
	m := c.m
	in := step.And(m.Holds(e.Guard, from.env), m.Holds(within, from.env))
	if !c.allows(from, in) {
		return nil
	}
	for _, o := range e.Outcomes {
		taken := step.And(in, m.Holds(m.Cond(m.Reach(o)), from.env))
		if !c.allows(from, taken) {
			continue
		}
		after := step.Env{}
		maps.Copy(after, from.env)
		for _, name := range slices.Sorted(maps.Keys(o.Env)) {
			after[name] = m.Value(m.Expr(o.Env[name]), from.env)
		}
		if o.To != m.End {
			taken = step.And(taken, m.Holds(within, after))
		}
		c.arrive(from, taken, o.To, after, nil, func(to *Mode) {
			if !slices.Contains(next, to) {
				next = append(next, to)
			}
		})
	}
	return next
}

// allows reports whether f may hold in a mode whose values have been written into it.
func (c *Control) allows(mode *Mode, f formula) bool {
	if f.IsTrue() || f.IsFalse() {
		return f.IsTrue()
	}
	f = step.And(mode.holds, f)
	key := f.Key()
	if _, known := c.possible[key]; !known {
		c.possible[key] = c.m.Oracle.Refute(f) == nil
	}
	return c.possible[key]
}

// arrive visits each mode of a location that agrees with the values so far, and in which the state
// after may lie.
func (c *Control) arrive(
	from *Mode, given formula, at *step.Location, after step.Env,
	values []number, visit func(*Mode),
) {
	if c.excess >= 0 || !c.allows(from, given) {
		return
	}
	if len(values) == len(c.read[at]) {
		visit(c.mode(at, values))
		return
	}
	m, i := c.m, c.read[at][len(values)]
	value := m.Value(c.features[i].value, after)
	low, high, bounded := m.Range(step.And(from.holds, given), value)
	if !bounded || high.Sub(low).Cmp(rational.Int(maxValues)) >= 0 {
		c.excess = i
		return
	}
	for k := low; k.Cmp(high) <= 0; k = k.Add(one) {
		pinned := step.And(given, m.Holds(c.features[i].is(k), after))
		c.arrive(from, pinned, at, after, append(slices.Clip(values), k), visit)
	}
}

// Range returns bounds on the integer p where f holds. They cross if f has no solution.
func (m *Model) Range(f formula, p poly) (low, high number, bounded bool) {
	if value, isNumber := p.Const(); isNumber {
		return value, value, true
	}
	bounds := m.Oracle.Suprema(f, []poly{p.Neg(), p})
	if bounds == nil {
		return one, number{}, true
	}
	low, high = bounds[0].Value.Neg().Ceil(), bounds[1].Value.Floor()
	return low, high, bounds[0].Finite && bounds[1].Finite
}

// mode returns the mode with the given values, and adds it if it is new.
func (c *Control) mode(at *step.Location, values []number) *Mode {
	key := at.Name
	for _, value := range values {
		key += " " + value.String()
	}
	if known := c.byKey[key]; known != nil {
		return known
	}
	m, mode := c.m, &Mode{At: at, values: values, env: step.Env{}}
	for j, i := range c.read[at] {
		f := c.features[i]
		mode.holds = step.And(mode.holds, m.Holds(f.is(values[j]), nil))
		if f.test == nil { // x is x − (x mod k) + the residue, and a flag is just its value
			rest := lang.Apply(lang.Sub, lang.Name(f.variable), f.value)
			mode.env[f.variable] = m.Value(rest, nil).Plus(values[j])
		}
	}
	c.byKey[key], c.modes[at] = mode, append(c.modes[at], mode)
	widest, most := -1, 0
	for j, i := range c.read[at] {
		if count := len(valuesOf(c.modes[at], j)); count > most {
			widest, most = i, count
		}
	}
	if most > maxValues || len(c.modes[at]) > maxModes {
		c.excess = widest
	}
	return mode
}

// valuesOf returns the values of the location's feature j in modes, in ascending order.
func valuesOf(modes []*Mode, j int) (values []number) {
	for _, mode := range modes {
		values = append(values, mode.values[j])
	}
	slices.SortFunc(values, number.Cmp)
	return slices.CompactFunc(values, number.Equal)
}

// Allows reports whether a condition may hold in a mode.
func (c *Control) Allows(mode *Mode, cond expr) bool {
	return c.allows(mode, c.m.Holds(cond, mode.env))
}
