package witness

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// Witness shows that a state has no solution. It has one of four forms:
//
//	{}                 the state is already absurd
//	{sum}              the terms add up to a negative number, or to zero with a positive term
//	{split, branches}  two branches, which assume split ≥ 0 and split < 0
//	{cases, branches}  one branch for each alternative of the disjunction with that number
type Witness struct {
	Sum      []Term     `json:"sum,omitempty"`
	Split    string     `json:"split,omitempty"`
	Cases    *int       `json:"cases,omitempty"`
	Branches []*Witness `json:"branches,omitempty"`
}

// Term is coeff · (the product of the facts) · square² · times. If one of the facts is an
// equation the term is zero. Otherwise coeff must be positive and times absent, so that it
// is not negative.
type Term struct {
	Coeff  string `json:"coeff"`
	Facts  []int  `json:"facts,omitempty"`
	Square string `json:"square,omitempty"`
	Times  string `json:"times,omitempty"`
}

// Fault says where in a witness the check failed.
type Fault struct {
	Path  string // below the witness, such as ".branches[1].sum"
	Cause error
}

// Check returns nil if w shows that s has no solution.
func Check(s State, w *Witness) *Fault {
	if w == nil {
		return &Fault{"", errors.New("a witness is missing")}
	}
	var branches []step.Formula
	isSum := w.Sum != nil
	isSplit := w.Split != ""
	isCases := w.Cases != nil
	switch {
	case s.Absurd && (isSum || isSplit || isCases):
		return &Fault{"", errors.New("surplus witness: this case is already absurd, and takes {}")}
	case s.Absurd:
	case isSum && !isSplit && !isCases:
		if err := checkSum(s, w.Sum); err != nil {
			return err
		}
	case isSplit && !isSum && !isCases:
		p, err := polynomial(s.Space, w.Split)
		if err != nil {
			return &Fault{".split", err}
		}
		branches = []step.Formula{s.Space.AtMost(nil, p), s.Space.Below(p, nil)}
	case isCases && !isSum && !isSplit:
		if *w.Cases < 0 || *w.Cases >= len(s.Cases) {
			return &Fault{".cases", fmt.Errorf(
				"the witness does not fit this condition, which has no disjunction %d", *w.Cases)}
		}
		branches = s.Cases[*w.Cases].Args
	default:
		return &Fault{"", errors.New(`this case needs exactly one of "sum", "split" and "cases"`)}
	}
	if len(w.Branches) != len(branches) {
		cause := fmt.Errorf("%d branches are needed, not %d", len(branches), len(w.Branches))
		return &Fault{".branches", cause}
	}
	for i, assumed := range branches {
		if err := Check(s.Assume(assumed), w.Branches[i]); err != nil {
			return &Fault{".branches[" + strconv.Itoa(i) + "]" + err.Path, err.Cause}
		}
	}
	return nil
}

// shownTerms is how many terms of a wrong sum are written out for its error.
const shownTerms = 50

func checkSum(s State, terms []Term) *Fault {
	parts := make([]rational.Poly, len(terms))
	somePositive := false
	for i, t := range terms {
		value, positive, err := term(s, t)
		if err != nil {
			return &Fault{".sum[" + strconv.Itoa(i) + "]", err}
		}
		parts[i] = value
		somePositive = somePositive || positive
	}
	sum := s.Space.Sum(parts...)
	c, isNumber := sum.Const()
	absurd := isNumber && (c.Sign() < 0 || c.Sign() == 0 && somePositive)
	if !absurd {
		shown := sum[:min(len(sum), shownTerms)].Format(s.Space.Name)
		cause := fmt.Errorf("the terms add up to %.200s, which is no contradiction", shown)
		return &Fault{".sum", cause}
	}
	return nil
}

// term returns the polynomial of t, which s makes non-negative, and whether s makes it positive.
func term(s State, t Term) (value rational.Poly, positive bool, err error) {
	coeff, err := s.Space.Parse(t.Coeff)
	if err != nil {
		return nil, false, err
	}
	value = rational.Const(coeff)
	positive = t.Square == ""
	s.Space.Spend(4 * value.Cost())
	zero := false
	for _, i := range t.Facts {
		if i < 0 || i >= len(s.Facts) || s.Facts[i].IsTrue() {
			return nil, false, fmt.Errorf("there is no fact %d", i)
		}
		fact := s.Facts[i]
		value = s.Space.Mul(value, fact.Poly)
		positive = positive && fact.Op == step.GT
		zero = zero || fact.Op == step.EQ
	}
	if !zero && (coeff.Sign() <= 0 || t.Times != "") {
		return nil, false, errors.New(
			`only a multiple of an equation may have "times" or a coefficient that is not positive`)
	}
	for _, factor := range []string{t.Square, t.Square, t.Times} {
		if factor != "" {
			p, err := polynomial(s.Space, factor)
			if err != nil {
				return nil, false, err
			}
			value = s.Space.Mul(value, p)
		}
	}
	return value, positive, nil
}

// polynomial reads a polynomial in the symbols of space.
func polynomial(space *step.Space, text string) (rational.Poly, error) {
	space.Spend(2 * len(text))
	e, err := lang.ParseExpr(text, false)
	if err != nil {
		return nil, err
	}
	space.Spend(e.Cost())
	e.Vars(func(name string) {
		if _, known := space.Lookup(name); !known {
			err = fmt.Errorf("there is no symbol %.40s", name)
		}
	})
	if err != nil {
		return nil, err
	}
	return space.Value(e, nil), nil
}
