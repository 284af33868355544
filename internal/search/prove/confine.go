package prove

import (
	"iter"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// window is the two ends of a set of values of a draw; see step.Space.Window.
type window = [2]poly

// fineness lists how narrow windows are, in turn, as parts of a law's own width. A wide window
// gives a better chance, and a narrow one is likelier to pass a test, and easier to reason about.
var fineness = []int64{2, 4, 16, 256}

// maxProbes bounds the probes that are carried from one draw to the next.
const maxProbes = 96

// confinement chooses a window for each draw of a path.
type confinement struct {
	*model.Model
	loop  *step.Location
	given formula // the states from which the path is to work
	path  path
	due   [][]formula // the tests, by the last draw on which they depend
	far   bool        // whether solved windows come first, since the probes may all be too near
}

// choices returns windows for the draws after those chosen that pass the tests at every probe,
// together with probes that lie in them.
func (c confinement) choices(chosen []window, at []probe, fine int64) iter.Seq2[[]window, []probe] {
	return func(yield func([]window, []probe) bool) {
		i := len(chosen)
		if i == len(c.path.draws) {
			yield(chosen, at)
			return
		}
		for _, w := range c.candidates(chosen, fine) {
			inside := c.spread(i, w, at)
			if inside == nil {
				continue
			}
			for all, last := range c.choices(append(slices.Clip(chosen), w), inside, fine) {
				if !yield(all, last) {
					return
				}
			}
		}
	}
}

// spread gives draw i values all over w at each probe. It returns nil if one of them fails a test.
func (c confinement) spread(i int, w window, at []probe) (inside []probe) {
	sample := c.path.draws[i].sample
	law := c.Symbols[sample].Law
	tests := step.And(step.And(c.due[i]...), c.Symbols[sample].Def)
	for _, p := range at {
		if !holdsOneValue(law) && p.value(w[0]) >= p.value(w[1]) {
			return nil
		}
		for _, value := range p.ends(law, w) {
			q := p.with(sample, value)
			if !q.holds(tests) {
				return nil
			}
			inside = append(inside, q)
		}
	}
	for len(inside) > maxProbes { // every other one, which still varies each draw
		for j := range len(inside) / 2 {
			inside[j] = inside[2*j]
		}
		inside = inside[:len(inside)/2]
	}
	return inside
}

// holdsOneValue reports whether a window of law is a single value.
func holdsOneValue(law *step.Law) bool {
	counts := []string{"geometric", "two_sided_geometric", "poisson", "binomial", "hypergeometric"}
	return slices.Contains(counts, law.Name)
}

// candidates returns the windows to try for the draw after those chosen: first those with numbers
// for ends, then those that follow from the tests, then those that shrink with a loop's constant.
func (c confinement) candidates(chosen []window, fine int64) []window {
	d := c.path.draws[len(chosen)]
	law := c.Symbols[d.sample].Law
	first, second := plainWindows(law, fine), c.solved(chosen)
	if c.far {
		first, second = second, first
	}
	list := slices.Concat(first, second, c.shrinking(law, fine))
	return slices.DeleteFunc(list, func(w window) bool {
		unreadable := func(s *step.Symbol) bool {
			_, written := d.env[s.Name]
			return written || s.Kind == step.Indicator || s.Kind >= step.Sample
		}
		return c.Mentions(w[0], unreadable) || c.Mentions(w[1], unreadable)
	})
}

// plainWindows returns windows of a law whose ends are numbers.
func plainWindows(law *step.Law, fine int64) (list []window) {
	width := rational.Frac(1, fine)
	add := func(lo, hi number) {
		list = append(list, window{rational.Const(lo), rational.Const(hi)})
	}
	switch unit := model.Spread(law); {
	case law.Name == "moments":
	case holdsOneValue(law):
		values := []number{{}, one, one.Neg(), rational.Int(2), rational.Int(fine + 1)}
		if most, isNumber := law.Args[0].Const(); isNumber && law.Name == "binomial" {
			values = append(values, most)
		}
		for _, value := range values {
			add(value, value)
		}
	case law.Name == "uniform" || law.Name == "uniform_int" || law.Name == "beta":
		const mostPlaces = 16
		places := min(fine, mostPlaces)
		for k := range places {
			lo := one.Sub(width).Mul(rational.Frac(k, places-1))
			if law.Name == "beta" { // its density has a bound only away from the ends
				add(lo.Add(width.Div(rational.Int(4))), lo.Add(width.Div(rational.Int(2))))
			} else {
				add(lo, lo.Add(width))
			}
		}
	default:
		for _, k := range []int64{0, 1, 2, 4, 8, 20, 80} {
			lo := unit.Mul(rational.Int(k))
			if k == 0 && (law.Name == "chi_squared" || law.Name == "rayleigh") {
				lo = unit.Mul(width)
			}
			add(lo, lo.Add(unit.Mul(width)))
			if law.Name == "normal" || law.Name == "laplace" {
				add(lo.Add(unit.Mul(width)).Neg(), lo.Neg())
			}
		}
	}
	return list
}

// solved returns windows between the bounds that the tests put on the draw after those chosen,
// wherever the state is, and wherever the earlier draws are in their windows.
func (c confinement) solved(chosen []window) (list []window) {
	i, given := len(chosen), c.given
	for j, w := range chosen {
		within, _ := fitted(c.Model, c.path.draws[j].sample, w)
		given = step.And(given, within)
	}
	sample := c.path.draws[i].sample
	law := c.Symbols[sample].Law
	var atoms []formula
	step.And(c.due[i]...).Atoms(func(atom formula) { atoms = append(atoms, atom) })
	for _, v := range c.Closure(step.And(atoms...)) {
		if sym := c.Symbols[v]; sym.Kind == step.Positive { // a test may ask for either side of it
			atoms = append(atoms, c.AtMost(sym.Args[0], nil), c.AtMost(nil, sym.Args[0]))
		}
	}
	lo, hi := solveFor(c.Model, step.And(atoms...), sample)
	options := func(bounds []poly) [][]poly {
		ways := [][]poly{nil}
		for _, bound := range bounds {
			for _, corner := range corners(c.Model, c.loop, given, bound) {
				ways = append(ways, []poly{corner})
			}
			if !c.Fixed(bound, c.loop) {
				ways = append(ways, []poly{bound})
			}
		}
		return ways
	}
	both := [][][]poly{options(lo), options(hi)}
	for _, picked := range model.Combinations(both, 2*maxCorners) {
		if holdsOneValue(law) {
			for _, end := range slices.Concat(picked...) {
				list = append(list, window{end, end})
			}
		} else if ends, ok := between(c.Model, law, picked[0], picked[1]); ok {
			list = append(list, ends)
		}
	}
	return list
}

// fitted returns the condition that a sample lies in a window that fits its law, and the mass.
func fitted(m *model.Model, sample rational.Var, w window) (within formula, mass poly) {
	within, mass = m.Window(m.Symbols[sample].Law, sample.Poly(), w[0], w[1])
	if within.Op == step.OpOr { // the last case is the one in which the window fits
		within = within.Args[len(within.Args)-1]
	}
	return within, mass
}

// shrinking returns windows at the ends of a uniform law, or at the centre or the start of another,
// that hold one integer or that shrink as a constant of the loop grows or vanishes.
func (c confinement) shrinking(law *step.Law, fine int64) (list []window) {
	var widths []poly
	if law.Name == "uniform_int" {
		widths = append(widths, c.Inverse(law.Args[1].Sub(law.Args[0]).Plus(one)))
	}
	for _, constant := range c.Constants(c.loop)[1:] {
		small := c.Inverse(constant.Plus(one)).Scale(rational.Frac(1, fine))
		widths = append(widths, small, c.Mul(constant, small))
	}
	for i := 0; i < len(widths) && !holdsOneValue(law); i++ {
		list = append(list, window{nil, widths[i]})
		if law.Name == "uniform" || law.Name == "uniform_int" {
			list = append(list, window{onePoly.Sub(widths[i]), onePoly})
		}
	}
	return list
}
