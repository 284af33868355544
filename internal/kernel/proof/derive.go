package proof

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/rational"
)

// Derivation is what a document claims, and what must be shown for that to be true.
type Derivation struct {
	Program     *lang.Program
	Rules       []string
	Obligations []Obligation

	AST, PAST, NotAST, NotPAST bool

	Bound   *lang.Expr // with PAST: on the expected number of iterations, in the inputs
	Cost    *lang.Expr // unless nil, on the expected sum of the ticks, in the inputs
	Forever rational.Q // with NotAST: a lower bound on the probability of never ending, or 0

	// The graph of the proof of termination, if there is one, with its invariants and the bounds
	// of its loops.
	System      *step.System
	Inv, Bounds rule.Function

	walk  *rule.Supermartingale
	tails []rule.Tail
	names map[string]int
}

// Obligation is an obligation of a rule, with the name under which its witness is filed.
type Obligation struct {
	rule.Obligation
	Name    string
	Scope   string // such as "loop1", or "loop1.2" for that loop's second stage
	Rule    string
	Space   *step.Space
	Formula step.Formula // its negation; if that is literally false, no witness is due
}

// Line returns the line of the program at which the obligation's step begins.
func (o Obligation) Line() int {
	if stmt := o.Edge.From.Node.Stmt; stmt != nil {
		return stmt.Pos.Line
	}
	return 1
}

// catch returns the panic by which a reader or a meter gives up as an error.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *FormatError:
		*err = r
	case *Rejection:
		*err = r
	case *rational.LimitError:
		*err = &FormatError{"$", r}
	default:
		panic(r)
	}
}

// Derive returns the obligations of doc, whose witnesses it does not look at. The work is paid for
// from meter. Its error is a [*FormatError] or a [*Rejection].
func Derive(doc *Document, meter *rational.Meter) (_ *Derivation, err error) {
	defer catch(&err)
	d := &Derivation{names: map[string]int{}}
	// The byte-order mark keeps the text from being taken for UTF-16.
	d.Program, err = lang.Parse("program", lang.Decode([]byte("\ufeff"+doc.Program)))
	if err != nil {
		return nil, &FormatError{"$.program", err}
	}
	proves := doc.Stages() != nil
	hasProofKeys := doc.Cuts != nil || doc.Angels != nil || doc.Invariants != nil ||
		doc.Potential != nil || doc.Prepaid != nil || doc.Tails != nil || doc.Cost != nil
	switch {
	case doc.Proof != nil && doc.Proofs != nil:
		malformed("$.proofs", `"proof" and "proofs" exclude each other`)
	case doc.Table != nil && (proves || hasProofKeys):
		malformed("$.table", "a table is a whole proof, and takes none of the keys of another")
	case doc.Table != nil:
		d.table(doc.Table, newReader(doc, d.Program, meter))
	case !proves && (doc.Refutation == nil || hasProofKeys):
		malformed("$.proof", `the proof is missing; "cuts", "angels", "invariants", "potential", `+
			`"tails" and "cost" belong to a proof, not to a refutation`)
	case proves:
		d.termination(doc, newReader(doc, d.Program, meter))
	}
	if doc.Refutation != nil {
		d.refutation(doc.Refutation, newReader(doc, d.Program, meter))
	}
	return d, nil
}

// collect files the obligations that demand states.
func (d *Derivation) collect(
	sys *step.System, path, scope, ruleName string, demand func(*rule.Ledger),
) {
	sys.Spend(500) // for reading a stage, and for reporting it
	l := &rule.Ledger{System: sys}
	demand(l)
	if l.Refused != nil {
		panic(&Rejection{
			Path:      path,
			Rule:      ruleName,
			Condition: l.Refused.Condition,
			Cause:     l.Refused.Cause,
		})
	}
	for _, o := range l.Obligations {
		name := scope + " " + o.Condition + " on " + o.Edge.Name
		d.names[name]++
		if d.names[name] > 1 {
			name += " #" + strconv.Itoa(d.names[name])
		}
		d.Obligations = append(d.Obligations, Obligation{
			Obligation: o,
			Name:       name,
			Scope:      scope,
			Rule:       ruleName,
			Space:      sys.Space,
			Formula:    o.Negation(sys.Space),
		})
	}
}

func (d *Derivation) uses(ruleName string) {
	if !slices.Contains(d.Rules, ruleName) {
		d.Rules = append(d.Rules, ruleName)
	}
}

// discharge checks that w refutes the negation of o.
func (o Obligation) discharge(w *witness.Witness) error {
	state := witness.State{Space: o.Space}.Assume(o.Space.Defined(o.Formula))
	fault := witness.Check(state, w)
	if fault == nil {
		return nil
	}
	path := fmt.Sprintf("$.witnesses%s%.400s", member(o.Name), fault.Path)
	var limit *rational.LimitError
	if errors.As(fault.Cause, &limit) {
		return &FormatError{path, limit}
	}
	return &Rejection{
		Path:      path,
		Rule:      o.Rule,
		Condition: o.Condition,
		Line:      o.Line(),
		Cause:     fault.Cause.Error(),
	}
}

// Discharge checks that witnesses holds a valid witness for each obligation, and nothing else.
// Its error is a [*Rejection], or a [*FormatError] for work over the limit.
func (d *Derivation) Discharge(witnesses map[string]*witness.Witness) (err error) {
	defer catch(&err)
	due := map[string]bool{}
	for _, o := range d.Obligations {
		if o.Formula.IsFalse() {
			continue
		}
		due[o.Name] = true
		if err := o.discharge(witnesses[o.Name]); err != nil {
			return err
		}
	}
	for _, name := range sorted(witnesses) {
		if !due[name] {
			return &Rejection{
				Path:  "$.witnesses" + member(name),
				Cause: "surplus witness: no obligation of this name needs one",
			}
		}
	}
	return nil
}
