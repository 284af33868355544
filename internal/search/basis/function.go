package basis

import (
	"slices"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/template"
)

// Function is a template for each location of a loop.
type Function struct {
	Forms map[*step.Location]template.Form
	Exprs rule.Function
}

// NewFunction adds to p a template of the shape, with the extra terms wherever they are usable.
func NewFunction(
	m *model.Model, p *template.Problem, r rule.Region, s Shape, extra []poly,
) (f Function, ok bool) {
	f = Function{map[*step.Location]template.Form{}, rule.Function{}}
	for _, at := range r.Loop.Inside {
		terms := s.Terms(m, r, at)
		if terms == nil && at == r.Loop {
			return f, false
		} else if terms == nil && s.Kind == Unsigned {
			terms = []poly{onePoly}
		} else if terms == nil {
			terms = linearTerms(m, r, at)
		}
		if s.Kind != Unsigned {
			terms = append(terms, extra...)
		}
		unusable := func(t poly) bool { return !m.Usable(t, at) }
		terms = slices.DeleteFunc(model.Distinct(terms), unusable)
		f.Forms[at] = p.Form(terms)
		f.Exprs[at] = f.Forms[at].Expr
		p.Shrink(f.Forms[at])
		if s.Kind == Unsigned {
			p.NonNegative(f.Forms[at])
		}
	}
	return f, true
}

// maxScaleBits bounds the factor that makes coefficients whole. Beyond it, fractions read better.
const maxScaleBits = 12

// Values returns the function that p found, and the factor by which it was scaled to have small
// whole coefficients at the head.
func Values(
	m *model.Model, p *template.Problem, f Function, loop *step.Location,
) (map[*step.Location]poly, number) {
	scale := one
	if rest, _ := p.Value(f.Forms[loop]).Split(); len(rest) > 0 {
		scale = rest.Content().Inv()
		if size := scale.Big(); size.Num().BitLen() > maxScaleBits {
			scale = one
		}
	}
	found := map[*step.Location]poly{}
	for _, at := range loop.Inside {
		found[at] = p.Value(f.Forms[at]).Scale(scale)
	}
	return found, scale
}
