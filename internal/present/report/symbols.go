package report

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/rational"
)

// glossary explains the names such as _3 in the conditions and witnesses of a proof or a refutation.
type glossary struct {
	Refutation bool
	Symbols    []symbol
}

type symbol struct {
	Name, Text string
	Place      *place // of a draw or a choice
}

func glossaries(d *proof.Derivation, text *listing) (list []glossary) {
	var last *step.Space
	for _, o := range d.Obligations {
		if o.Space == last {
			continue
		}
		last = o.Space
		g := glossary{Refutation: o.Scope == "refutation"}
		for i, sym := range o.Space.Symbols {
			switch sym.Kind {
			case step.Variable:
			case step.Sample:
				g.Symbols = append(g.Symbols, symbol{sym.Name, "the value drawn from " + sym.Law.Name, new(text.place(sym.Node.Name))})
			case step.Choice:
				meaning := "positive if the chooser takes the first branch"
				if stmt := sym.Node.Stmt; stmt.Kind == lang.Havoc {
					meaning = "the value that the demon picks for " + stmt.Var
				}
				g.Symbols = append(g.Symbols, symbol{sym.Name, meaning, new(text.place(sym.Node.Name))})
			case step.RootHalfPi:
				g.Symbols = append(g.Symbols, symbol{Name: sym.Name, Text: "√(π/2)"})
			default:
				meaning := spell(o.Space, func() string { return o.Space.Expr(rational.Var(i).Poly()).String() })
				g.Symbols = append(g.Symbols, symbol{Name: sym.Name, Text: meaning})
			}
		}
		if len(g.Symbols) > 0 {
			list = append(list, g)
		}
	}
	return list
}
