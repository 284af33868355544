package bound

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// state is a point at which functions are compared.
type state struct {
	oracle.Point
	space *step.Space
}

// depths are how far inside each of its bounds a sample state should lie, the best first. The
// first is large enough for the order of a function to outweigh its constants.
var depths = []number{rational.Int(256), rational.Int(24), rational.Int(3), rational.Frac(1, 8)}

// nearExit is the distance from an exit within which a state is close to it.
var nearExit = rational.Int(3)

// maxExits bounds the ways out of a loop that get a sample state of their own.
const maxExits = 3

// states returns states at a location: one that lies far from every bound, and for a loop with
// several exits, one close to each. It returns none if it finds none.
func (s *sharpener) states(at *step.Location) []state {
	if found, done := s.samples[at]; done {
		return found
	}
	given := step.And(s.Holds(at.Edges[0].Guard, nil), s.known(at))
	regions := []formula{given}
	if exits := s.exits(at); len(exits) > 1 {
		for _, distance := range exits[:min(len(exits), maxExits)] {
			near := s.AtMost(distance, rational.Const(nearExit))
			regions = append(regions, step.And(given, near))
		}
	}
	var found []state
	for _, region := range regions {
		if point, exists := s.inside(region, s.slacks(given, at)); exists {
			found = append(found, state{point, s.Space})
		}
	}
	s.samples[at] = found
	return found
}

// sample returns the first of the states at a location. Without one, the method gives up.
func (s *sharpener) sample(at *step.Location) state {
	states := s.states(at)
	if len(states) == 0 {
		oracle.GiveUp("there is no sample state")
	}
	return states[0]
}

// exits returns the distances to the ways out of the loop at a location, if there is one.
func (s *sharpener) exits(at *step.Location) (distances []poly) {
	for _, part := range s.Holds(at.Edges[0].Guard, nil).Conjuncts() {
		if (part.Op == step.GE || part.Op == step.GT) && !s.Fixed(part.Poly, at) {
			distances = append(distances, s.Slack(part))
		}
	}
	return distances
}

// slacks returns what should be large in a sample state: the sides of the inequalities of given,
// and the variables that given leaves free.
func (s *sharpener) slacks(given formula, at *step.Location) (list []poly) {
	if at == s.Start {
		list = s.firstDistances()
	}
	given.Atoms(func(atom formula) {
		if atom.Op != step.EQ {
			list = append(list, atom.Poly)
		}
	})
	bound := s.VariablesOf(given)
	for _, v := range s.variables(at) {
		if !slices.Contains(bound, v) {
			list = append(list, v.Poly())
		}
	}
	return list
}

// firstDistances returns how far the loops that the program begins with have to go, by the inputs.
func (s *sharpener) firstDistances() (list []poly) {
	for _, o := range s.Start.Edges[0].Outcomes {
		if !o.To.IsHead() {
			continue
		}
		for _, exit := range s.exits(o.To) {
			distance := s.ValueAfter(exit, o)
			if distance.Degree() == 1 && !distance.Any(s.Derived) {
				list = append(list, distance)
			}
		}
	}
	return model.Distinct(list)
}

// variables returns those that are tracked at a location.
func (s *sharpener) variables(at *step.Location) (vars []rational.Var) {
	for i := range s.Vars {
		if v := rational.Var(i); s.Tracked(v, at) {
			vars = append(vars, v)
		}
	}
	return vars
}

// inside returns a solution of region in which each slack in turn is as deep as it can be.
func (s *sharpener) inside(region formula, slacks []poly) (best oracle.Point, exists bool) {
	try := func(f formula) (found bool) {
		s.Oracle.Within(checkWork, func() {
			var point oracle.Point
			if point, found = s.Oracle.Find(f); found {
				best, region, exists = point, f, true
			}
		})
		return found
	}
	deepest := []formula{region}
	for _, slack := range slacks {
		deepest = append(deepest, s.AtMost(rational.Const(depths[0]), slack))
	}
	if try(step.And(deepest...)) || !try(region) {
		return best, exists
	}
	for _, slack := range slacks {
		for _, depth := range depths {
			if try(step.And(region, s.AtMost(rational.Const(depth), slack))) {
				break
			}
		}
	}
	return best, exists
}

// about returns the value of p in floating point.
func (at state) about(p poly) (sum float64) {
	for _, t := range p {
		term := float(t.Coeff)
		for i := 0; i < t.Mono.Degree() && term != 0; i++ {
			term *= at.symbol(t.Mono.At(i))
		}
		sum += term
	}
	return sum
}

// ratio returns about p/q, also where both are too large for floating point.
func (at state) ratio(p, q poly) float64 {
	if ratio := at.about(p) / at.about(q); !math.IsNaN(ratio) {
		return ratio
	}
	above, _ := at.linear(p).Const()
	below, _ := at.linear(q).Const()
	if below.Sign() == 0 {
		return math.NaN()
	}
	return float(above.Div(below))
}

// symbol spares the exact enclosures, which are dear.
func (at state) symbol(v rational.Var) float64 {
	sym := at.space.Symbols[v]
	arg := func(i int) float64 { return at.about(sym.Args[i]) }
	switch sym.Kind {
	case step.Positive:
		return max(arg(0), 0)
	case step.Power:
		return math.Pow(arg(0), max(math.Floor(arg(1)), 0))
	case step.Exp:
		return math.Exp(arg(0))
	case step.Ln:
		if a := arg(0); a > 0 {
			return math.Log(a)
		}
		return 0
	default:
		return float(at.Get(v))
	}
}

// linear returns p, which is linear in the unknowns, with the state put in for all else.
func (at state) linear(p poly) poly {
	terms := make([]rational.Term, len(p))
	for i, t := range p {
		terms[i].Coeff = t.Coeff
		for j := range t.Mono.Degree() {
			if v := t.Mono.At(j); at.space.Symbols[v].Kind == step.Unknown {
				terms[i].Mono = v.Mono()
			} else {
				terms[i].Coeff = terms[i].Coeff.Mul(at.Get(v))
			}
		}
	}
	return rational.Collect(terms)
}
