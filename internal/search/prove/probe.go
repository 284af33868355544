package prove

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// probe is a state, with values for some samples, in floating point. Most wrong guesses fail at a
// probe, which is far cheaper than to ask the oracle.
type probe struct {
	m      *model.Model
	values []float64 // of the program's variables
	drawn  *drawn    // the latest sample; one that is missing is 0
}

// drawn is a list of values of samples, whose tail many probes share.
type drawn struct {
	sample  rational.Var
	value   float64
	earlier *drawn
}

func newProbe(m *model.Model, at oracle.Point) probe {
	p := probe{m: m, values: make([]float64, len(m.Vars))}
	for v := range m.Vars {
		p.values[v] = toFloat(at.Get(rational.Var(v)))
	}
	return p
}

// How far from the first probe the others are sought. Powers overflow at the greater distance.
const farAway, veryFarAway = 200, 10_000

// probes returns states that meet given: first, and others in which some variable of loop is far
// from its value there, or at least different, or close to 0.
func probes(m *model.Model, loop *step.Location, given formula, first oracle.Point) []probe {
	list := []probe{newProbe(m, first)}
	distances := []number{rational.Int(veryFarAway), rational.Int(farAway), rational.Frac(1, 4)}
	if hasPowers(m, loop) {
		distances = distances[1:]
	}
	add := func(wish formula) bool {
		at, found := m.Example(step.And(given, wish))
		if found {
			list = append(list, newProbe(m, at))
		}
		return found
	}
	for _, v := range m.VariablesOf(step.And(given, mentioning(m, loop))) {
		if !m.Symbols[v].Int {
			add(m.Equal(v.Poly(), rational.Const(distances[0].Inv())))
		}
		for _, sign := range []number{one, one.Neg()} {
			offset := v.Poly().Plus(first.Get(v).Neg()).Scale(sign)
			for _, distance := range distances {
				if add(m.AtMost(rational.Const(distance), offset)) {
					break
				}
			}
		}
	}
	return list
}

// hasPowers reports whether a test or a probability of loop is exponential in the state.
func hasPowers(m *model.Model, loop *step.Location) bool {
	for _, e := range loop.Scope() {
		for _, o := range e.Outcomes {
			for _, v := range m.Closure(step.And(m.Holds(e.Guard, nil), m.Reach(o))) {
				if kind := m.Symbols[v].Kind; kind == step.Power || kind == step.Exp {
					return true
				}
			}
		}
	}
	return false
}

// mentioning returns a true formula that depends on the variables which affect loop.
func mentioning(m *model.Model, loop *step.Location) formula {
	var sum poly
	for _, v := range m.Profile(loop).Vars {
		if m.Tracked(v, loop) {
			sum = sum.Add(v.Poly())
		}
	}
	return formula{Op: step.GE, Poly: sum.Mul(sum)}
}

func toFloat(q number) float64 {
	if num, den, small := q.Small(); small {
		return float64(num) / float64(den)
	}
	f, _ := q.Big().Float64()
	return f
}

// with returns p with a value for a sample.
func (p probe) with(sample rational.Var, value float64) probe {
	p.m.Spend(2)
	p.drawn = &drawn{sample, value, p.drawn}
	return p
}

func (p probe) value(q poly) (sum float64) {
	p.m.Spend(1 + len(q)/8)
	for _, t := range q {
		term := toFloat(t.Coeff)
		for i := range t.Mono.Degree() {
			term *= p.get(t.Mono.At(i))
		}
		sum += term
	}
	return sum
}

func (p probe) get(v rational.Var) float64 {
	sym := p.m.Symbols[v]
	switch {
	case int(v) < len(p.values):
		return p.values[v]
	case sym.Kind <= step.Unknown || sym.Kind >= step.Sample:
		for d := p.drawn; d != nil; d = d.earlier {
			if d.sample == v {
				return d.value
			}
		}
		return 0
	case sym.Kind == step.Indicator && p.holds(sym.Cond):
		return 1
	case sym.Kind == step.Indicator:
		return 0
	}
	switch a := p.value(sym.Args[0]); {
	case sym.Kind == step.Power:
		return math.Pow(a, max(math.Floor(p.value(sym.Args[1])+roundOff), 0))
	case sym.Kind == step.Floor:
		return math.Floor(a + roundOff)
	case sym.Kind == step.Exp:
		return math.Exp(a)
	case sym.Kind == step.Inverse && a != 0:
		return 1 / a
	case a <= 0:
		return 0
	case sym.Kind == step.Root:
		return math.Floor(math.Sqrt(a))
	case sym.Kind == step.Sqrt:
		return math.Sqrt(a)
	case sym.Kind == step.Ln:
		return math.Log(a)
	default:
		return a
	}
}

// roundOff is the size up to which a value may be a rounding error.
const roundOff = 1e-12

// holds gives an atom that is too close to tell the benefit of the doubt, unless it is strict and
// exactly on its boundary.
func (p probe) holds(f formula) bool {
	switch f.Op {
	case step.OpAnd:
		return !slices.ContainsFunc(f.Args, func(g formula) bool { return !p.holds(g) })
	case step.OpOr:
		return slices.ContainsFunc(f.Args, p.holds)
	case step.EQ:
		return math.Abs(p.value(f.Poly)) <= roundOff
	case step.GE:
		return p.value(f.Poly) >= -roundOff
	default:
		return p.value(f.Poly) > 0
	}
}

// ends returns values of a sample at both ends of a window, and at its centre.
func (p probe) ends(law *step.Law, w [2]poly) []float64 {
	const inset = 1e-6 // since the support may be open
	lo, hi := p.value(w[0]), p.value(w[1])
	first, last := p.value(law.Args[0]), p.value(law.Args[len(law.Args)-1])
	var values []float64
	for _, share := range []float64{inset, 0.5, 1 - inset} {
		switch x := lo + share*(hi-lo); law.Name {
		case "uniform":
			values = append(values, first+x*(last-first))
		case "uniform_int":
			values = append(values, first+math.Floor(x*(last-first+1)))
		case "normal", "laplace":
			values = append(values, first+x)
		default:
			values = append(values, x)
		}
	}
	return slices.Compact(values)
}
