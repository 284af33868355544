package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// windows confines draws that are not enumerated; see step.Space.Window.
type windows = map[*step.Node][2]expr

// extremes returns a low and a high window of a law.
func extremes(law *step.Law) (list [][2]expr) {
	for _, s := range model.ExtremeSpans(law) {
		list = append(list, s.Window())
	}
	return list
}

// middle returns a narrow window around the centre of a symmetric law, and else a low one.
func middle(law *step.Law) [][2]expr {
	switch radius := model.Spread(law).Div(rational.Int(16)); law.Name {
	case "normal", "laplace":
		return [][2]expr{model.Span{Lo: radius.Neg(), Hi: radius}.Window()}
	case "uniform":
		return [][2]expr{model.Span{Lo: rational.Frac(15, 32), Hi: rational.Frac(17, 32)}.Window()}
	}
	return extremes(law)
}

// endWindows returns the windows that hold only the least and only the greatest value of a uniform
// integer.
func endWindows(m *model.Model, law *step.Law) [][2]expr {
	if law.Name != "uniform_int" || m.Random(law.Args[0]) || m.Random(law.Args[1]) {
		return extremes(law)
	}
	width := m.Inverse(law.Args[1].Sub(law.Args[0]).Plus(one))
	return [][2]expr{{zero, m.Expr(width)}, {m.Expr(onePoly.Sub(width)), lang.Number(one)}}
}

// maxWindows bounds the combinations of windows that are tried.
const maxWindows = 8

// extremeWindows returns ways to make each draw of loop low or high; with no such draw, one empty
// way.
func extremeWindows(
	m *model.Model, loop *step.Location, choices func(*step.Law) [][2]expr,
) (list []windows) {
	var nodes []*step.Node
	var options [][][2]expr
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			for _, r := range o.Draws {
				sym := m.Symbols[r]
				if !slices.Contains(nodes, sym.Node) && choices(sym.Law) != nil {
					nodes, options = append(nodes, sym.Node), append(options, choices(sym.Law))
				}
			}
		}
	}
	for _, picked := range model.Combinations(options, maxWindows) {
		w := windows{}
		for i, n := range nodes {
			w[n] = picked[i]
		}
		list = append(list, w)
	}
	return list
}

// widthBits say how narrow the windows around a draw are, as negative powers of 2. A wide window
// gives a better chance, and a narrow one is likelier to lie inside the exit.
var widthBits = []int{1, 3, 6, 12, 24}

// exitWindows returns ever narrower windows around draws that end the loop, and windows that move
// with the loop's constants.
func exitWindows(m *model.Model, r rule.Region, t rule.Target) (list []windows) {
	e := r.Loop.Edges[0]
	for _, o := range e.Outcomes {
		if len(o.Draws) == 0 || len(list) > 2*maxWindows {
			continue
		}
		var point oracle.Point
		var found bool
		m.Oracle.Within(model.BriefWork, func() {
			exits := interior(m, step.And(m.Reach(o), m.Not(m.Holds(e.Guard, o.Env))))
			inside := step.And(m.Ledger().In(r, e), m.Holds(t.Where, nil), exits)
			point, found = m.Oracle.Find(inside)
			if found {
				list = append(list, movingWindows(m, r.Loop, o, exits, point)...)
			}
		})
		for _, bits := range widthBits {
			if !found {
				break
			}
			w := windows{}
			for _, sample := range o.Draws {
				if law := m.Symbols[sample].Law; law.Name != "moments" {
					width := rational.Int(2).Pow(bits).Inv()
					span := around(law, point, point.Get(sample), width)
					w[m.Symbols[sample].Node] = span.Window()
				}
			}
			list = append(list, w)
		}
	}
	return list
}

// movingWindows solves the atoms of exits that hold at a point for each draw of o, where that gives
// a bound in the loop's constants.
func movingWindows(
	m *model.Model, loop *step.Location, o step.Outcome, exits formula, at oracle.Point,
) []windows {
	w := windows{}
	for _, sample := range o.Draws {
		var lo, hi []poly
		exits.Atoms(func(atom formula) {
			parts := atom.Poly.In(sample)
			isLinear := len(parts) == 2 && parts[1].Degree() <= 0
			if !isLinear || !m.Fixed(parts[0], loop) || !at.Holds(atom) {
				return
			}
			if slope, _ := parts[1].Const(); slope.Sign() > 0 {
				lo = append(lo, parts[0].Scale(slope.Neg().Inv()))
			} else {
				hi = append(hi, parts[0].Scale(slope.Neg().Inv()))
			}
		})
		ends, ok := between(m, m.Symbols[sample].Law, lo, hi)
		if ok && (ends[0].Degree() > 0 || ends[1].Degree() > 0) {
			w[m.Symbols[sample].Node] = [2]expr{m.Expr(ends[0]), m.Expr(ends[1])}
		}
	}
	if len(w) == 0 {
		return nil
	}
	return []windows{w}
}

// between returns a window of a law that lies inside the first of the bounds lo and hi.
func between(m *model.Model, law *step.Law, lo, hi []poly) (ends [2]poly, ok bool) {
	if len(lo)+len(hi) == 0 || slices.ContainsFunc(law.Args, m.Random) {
		return ends, false
	}
	first, last := law.Args[0], law.Args[len(law.Args)-1]
	switch four := rational.Int(4); {
	case law.Name == "uniform" || law.Name == "uniform_int":
		lo, hi = append(lo, first), append(hi, last)
	case law.Name == "exponential" && hi != nil:
		lo = append(lo, nil)
	case law.Name == "exponential":
		lo[0] = m.Positive(lo[0])
		hi = []poly{lo[0].Plus(four)}
	case law.Name != "normal" && law.Name != "laplace":
		return ends, false
	case lo == nil:
		lo = []poly{hi[0].Plus(four.Neg())}
	case hi == nil:
		hi = []poly{lo[0].Plus(four)}
	}
	margin := hi[0].Sub(lo[0]).Scale(rational.Frac(1, 4))
	ends = [2]poly{lo[0].Add(margin), hi[0].Sub(margin)}
	if law.Name == "uniform_int" {
		ends, last = [2]poly{lo[0], hi[0].Plus(one)}, last.Plus(one)
	}
	for i := 0; i < 2 && law.Name != "exponential"; i++ {
		ends[i] = ends[i].Sub(first)
		if law.Name == "uniform" || law.Name == "uniform_int" {
			ends[i] = ends[i].Mul(m.Inverse(last.Sub(first)))
		}
	}
	return ends, true
}

// interior makes the inequalities on real values in f strict.
func interior(m *model.Model, f formula) formula {
	if f.Op == step.GE && !m.IsInt(f.Poly) {
		f.Op = step.GT
	}
	f.Args = slices.Clone(f.Args)
	for i, arg := range f.Args {
		f.Args[i] = interior(m, arg)
	}
	return f
}

// around returns a window of a law that holds value, of the given width relative to the law's own.
func around(law *step.Law, at oracle.Point, value, width number) model.Span {
	first, last := at.Value(law.Args[0]), at.Value(law.Args[len(law.Args)-1])
	radius := width.Div(rational.Int(2))
	clipped := func(centre, margin number) model.Span {
		return model.Span{
			Lo: rational.Max(centre.Sub(radius), margin),
			Hi: rational.Min(centre.Add(radius), one.Sub(margin)),
		}
	}
	switch law.Name {
	case "uniform":
		if first.Cmp(last) < 0 {
			return clipped(value.Sub(first).Div(last.Sub(first)), number{})
		}
	case "uniform_int":
		if size := last.Sub(first).Add(one); size.Sign() > 0 {
			centre := value.Sub(first).Add(rational.Frac(1, 2)).Div(size)
			half := size.Add(size).Inv()
			radius = rational.Max(radius, half)
			if width.Cmp(rational.Frac(1, 1<<20)) < 0 {
				radius = half
			}
			return clipped(centre, number{})
		}
	case "beta":
		return clipped(value, radius.Div(rational.Int(4)))
	case "normal", "laplace":
		radius = width.Mul(model.Spread(law))
		return model.Span{Lo: value.Sub(first).Sub(radius), Hi: value.Sub(first).Add(radius)}
	case "exponential", "chi_squared":
		radius = width.Mul(model.Spread(law))
		lo := rational.Max(value.Sub(radius), radius.Div(rational.Int(4)))
		return model.Span{Lo: lo, Hi: value.Add(radius)}
	}
	return model.Span{Lo: value, Hi: value}
}
