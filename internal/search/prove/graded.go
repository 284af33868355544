package prove

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
)

// countShapes are those in which the count of a loop's rounds is sought.
var countShapes = []basis.Shape{
	basis.Linear, basis.Distance, basis.Hinge, basis.Guarded, basis.Polynomial,
}

// counter returns a function that finds the count of a loop's own rounds, or nil.
func counter(m *model.Model, inv rule.Function) basis.Counts {
	tried := map[*step.Location]bool{}
	return func(loop *step.Location) map[*step.Location]poly {
		profile := m.Profile(loop)
		if tried[loop] {
			return profile.Count
		}
		tried[loop] = true
		for i := 0; profile.Count == nil && i < len(countShapes); i++ {
			m.Oracle.Within(model.UsualWork/2, func() {
				r := rule.Whole(loop, inv)
				if k, ok := solveRanking(m, r, iteration(loop), nil, countShapes[i], true); ok {
					profile.Count = valuesOf(m, k.H)
				}
			})
		}
		if profile.Count == nil && len(loop.Inside) == 1 && m.Bounds[loop] != nil {
			profile.Count = map[*step.Location]poly{loop: m.Value(m.Bounds[loop], nil)}
		}
		return profile.Count
	}
}

func valuesOf(m *model.Model, f rule.Function) map[*step.Location]poly {
	values := map[*step.Location]poly{}
	for at, e := range f {
		values[at] = m.Value(e, nil)
	}
	return values
}

// eachGraded offers try the graded bases for a cost of loop until it takes one: the polynomial one,
// and then, if a size may grow by a factor, those with powers of the loop's count.
func eachGraded(
	m *model.Model, inv rule.Function, loop *step.Location, cost basis.Cost,
	counts basis.Counts, try func(basis.Shape) bool,
) {
	eachOf(m, try, func(carry bool) *basis.Graded {
		return basis.NewGraded(m, inv, loop, cost, counts, carry)
	})
}

// eachOf is eachGraded for any closure.
func eachOf(m *model.Model, try func(basis.Shape) bool, closure func(carry bool) *basis.Graded) {
	attempt := func(terms func(*step.Location) []poly) (taken bool) {
		shape := gradedShape(func(_ *model.Model, _ rule.Region, at *step.Location) []poly {
			return terms(at)
		})
		m.Oracle.Within(gradedWork, func() { taken = try(shape) })
		return taken
	}
	g := closure(false)
	if g == nil {
		return
	}
	for _, degree := range g.Degrees() {
		if attempt(func(at *step.Location) []poly { return g.Terms(at, degree) }) {
			return
		}
	}
	if !g.Endless {
		return
	}
	g = closure(true)
	degree := slices.Max(g.Degrees())
	for _, base := range g.Bases() {
		if attempt(func(at *step.Location) []poly { return g.Powers(at, degree, base) }) {
			return
		}
	}
}

// gradedWork is the allowance of one query on a graded basis.
const gradedWork = 3 * model.UsualWork

// GradedRanking bounds a nest by a ranking function on the graded basis of its inner loops' bounds,
// and a plain loop by one on the graded basis of the distances to its tests.
func GradedRanking(m *model.Model, r rule.Region) (found []Stage) {
	try := func(s basis.Shape) bool {
		found = Ranking(s)(m, r)
		return found != nil
	}
	if len(r.Loop.Inside) == 1 {
		eachOf(m, try, func(carry bool) *basis.Graded {
			return basis.NewLexicographic(m, r.Inv, r.Loop, carry)
		})
	} else if counts := counter(m, r.Inv); counts(r.Loop) != nil {
		eachGraded(m, r.Inv, r.Loop, basis.Cost{Round: onePoly, Fees: m.Bounds}, counts, try)
	}
	return found
}

// gradedPotential pays for due at the end of a loop, or after a cut, on a graded basis.
func gradedPotential(
	m *model.Model, inv rule.Function, group []*step.Location, out *step.Edge, due poly,
) (values map[*step.Location]poly) {
	head, counts := group[0], counter(m, inv)
	rough := func(p poly) bool { return !isSmooth(m, p, head) }
	try := func(s basis.Shape) bool {
		if rough(due) {
			s.Effort = oracle.Squares
		} else if head.IsHead() && m.Profile(head).Unbounded { // its count may be a square
			s.Effort = oracle.Ladder
		}
		values = solvePotential(m, inv, group, out, due, s)
		return values != nil
	}
	eachGraded(m, inv, head, basis.Cost{Exit: due, Rough: rough}, counts, try)
	return values
}

// maxBranches bounds the branches that get a product of distances of their own.
const maxBranches = 3

// GradedByBranch is [GradedRanking] for a plain loop whose branches undo each other's work, as when
// it sweeps up and down. Each branch has its own copy of the terms.
func GradedByBranch(m *model.Model, r rule.Region) []Stage {
	e := r.Loop.Edges[0]
	cells := m.Cells(e, m.Ledger().In(r, e))
	if len(r.Loop.Inside) > 1 || len(cells) < 2 || len(cells) > maxBranches {
		return nil
	}
	var branches []poly
	for _, cell := range cells {
		inside, _ := m.Indicators(cell)
		branches = append(branches, inside)
	}
	terms := func(_ *model.Model, _ rule.Region, at *step.Location) []poly {
		return basis.Products(branches, basis.DigitPairs(m, r.Inv, at))
	}
	return Ranking(gradedShape(terms))(m, r)
}

func gradedShape(terms basis.Terms) basis.Shape {
	return basis.Shape{Name: "graded", Effort: oracle.Plain, Terms: terms, Kind: basis.Unsigned}
}
