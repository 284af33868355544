package bound

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
)

// terms gives those of a template at each location.
type terms func(at *step.Location) []poly

// noteTerms adds the terms of the present ranking functions and potential to s.additive.
func (s *sharpener) noteTerms() {
	for _, loop := range s.Loops {
		stages, price := s.Proofs[loop], onePoly
		if k, isRanking := stages[len(stages)-1].Rule.(rule.Ranking); isRanking && k.Rise != nil {
			price = s.Sum(monomials(s.Value(k.Rise, nil), onePoly)...)
		}
		for _, stage := range stages {
			if k, isRanking := stage.Rule.(rule.Ranking); isRanking {
				s.noteRanking(k, price)
			}
			price = onePoly
		}
	}
	for _, at := range s.Locations[1:] {
		if f := s.potential[at]; f != nil {
			s.note(at, s.Value(f, nil))
		}
	}
}

// noteRetries notes the bound of each loop that ends by luck, which is due until it has ended.
func (s *sharpener) noteRetries() {
	for _, loop := range s.Loops {
		_, isRanking := s.Proofs[loop][0].Rule.(rule.Ranking)
		bound := s.Value(s.Bounds[loop], nil)
		if isRanking || !s.Fixed(bound, loop) {
			continue
		}
		bound = s.simplify(s.known(loop), bound)
		inside, _ := s.Indicators(s.Profile(loop).Guard)
		s.note(loop, s.Mul(inside, bound.Plus(one)))
		for _, at := range loop.Inside[1:] {
			s.note(at, bound)
		}
	}
}

// noteRanking notes the rounds that k counts, each at a price.
func (s *sharpener) noteRanking(k rule.Ranking, price poly) {
	perStep := s.Mul(price, s.reciprocal(s.Value(k.Epsilon, nil)))
	for _, at := range s.Locations[1:] {
		if k.H[at] == nil {
			continue
		}
		h := s.Value(k.H[at], nil)
		s.note(at, s.Mul(h, perStep))
		if at.IsHead() && h.Degree() == 1 { // a loop may be entered beyond its exit
			s.note(at, s.Mul(s.Positive(h), perStep))
		}
	}
}

func (s *sharpener) note(at *step.Location, p poly) {
	isLogarithm := func(sym *step.Symbol) bool { return sym.Kind == step.Ln }
	dear := func(t poly) bool { return s.Mentions(t, isLogarithm) && !s.Fixed(t, s.Start) }
	s.additive[at] = s.usable(at, s.additive[at], slices.DeleteFunc(monomials(p), dear))
}

// smoothAdditive are the polynomials that the ranking functions come to far from every bound.
func (s *sharpener) smoothAdditive(at *step.Location) []poly {
	smooth := s.smoothTerms(s.additive[at])
	if isCurved(smooth) { // a product of two bounds on x and n has the term x·n
		linear := slices.DeleteFunc(slices.Clone(smooth), isNonlinear)
		smooth = append(smooth, pairs(linear)...)
	}
	return s.usable(at, []poly{onePoly}, smooth)
}

// roughAdditive are the terms of the ranking functions as they are.
func (s *sharpener) roughAdditive(at *step.Location) []poly {
	return s.usable(at, []poly{onePoly}, s.additive[at])
}
