package rule_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

// premise is a claim that breaks one premise of a rule. With neither open nor refused it is a
// control, which must be accepted.
type premise struct {
	name    string
	format  string // the first, unless given
	program string
	claim   string // the other keys of the document, with ' for "
	open    string // the goals that are false, each as "obligation/index", joined by ", "
	refused string // or the start of the refusal, as "condition: cause"
	wrongAt string // if the chain is finite: a start from which the claimed verdict is false
}

func run(t *testing.T, table []premise) {
	t.Helper()
	for _, p := range table {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			doc := p.document(t)
			if p.wrongAt != "" {
				p.confirmWrong(t, doc)
			}
			if p.refused != "" {
				p.confirmRefused(t, doc)
			} else {
				p.confirmOpen(t, doc)
			}
		})
	}
}

func (p premise) document(t *testing.T) *proof.Document {
	t.Helper()
	doc, err := proof.Decode(fmt.Appendf(nil, `{"format": %q, "program": %q, %s, "witnesses": {}}`,
		cmp.Or(p.format, proof.FirstFormat), p.program, strings.ReplaceAll(p.claim, "'", `"`)))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func check(doc *proof.Document) error {
	c, err := cert.Parse(seal.Encode(doc))
	if err == nil {
		_, err = cert.Check(c)
	}
	return err
}

func (p premise) confirmRefused(t *testing.T, doc *proof.Document) {
	t.Helper()
	err := check(doc)
	got := fmt.Sprint(err)
	if rejection := (*cert.Rejection)(nil); errors.As(err, &rejection) && rejection.Condition != "" {
		got = rejection.Condition + ": " + rejection.Cause
	}
	if !strings.HasPrefix(got, p.refused) {
		t.Errorf("got %q, want the refusal %q", got, p.refused)
	}
}

// confirmOpen decides each goal, by a witness or by a counterexample. It then gives the checker
// the witnesses that would do if the false goals were not demanded.
func (p premise) confirmOpen(t *testing.T, doc *proof.Document) {
	t.Helper()
	meter := &rational.Meter{Left: proof.MaxWork}
	d, err := proof.Derive(doc, meter)
	if err != nil {
		t.Fatal(err)
	}
	var open []string
	var first string
	for _, o := range d.Obligations {
		judge, rest := oracle.New(t.Context(), o.Space), o.Obligation
		rest.Goals = nil
		for i, goal := range o.Goals {
			failure := rule.Obligation{Given: o.Given, Goals: []rule.Goal{goal}}.Negation(o.Space)
			if _, isFalse := judge.Find(failure); isFalse {
				if open = append(open, fmt.Sprintf("%s/%d", o.Name, i)); first == "" {
					first = o.Condition
				}
			} else {
				rest.Goals = append(rest.Goals, goal)
			}
		}
		if failure := rest.Negation(o.Space); !failure.IsFalse() {
			if doc.Witnesses[o.Name] = judge.Refute(failure); doc.Witnesses[o.Name] == nil {
				t.Fatalf("%s has a goal with neither a witness nor a counterexample", o.Name)
			}
		} else if !o.Formula.IsFalse() {
			doc.Witnesses[o.Name] = &witness.Witness{}
		}
	}
	if got := strings.Join(open, ", "); got != p.open {
		t.Errorf("the false goals are %q, want %q", got, p.open)
	}
	var rejection *cert.Rejection
	switch err := check(doc); {
	case p.open == "" && err != nil:
		t.Errorf("the control is rejected: %v", err)
	case p.open != "" && (!errors.As(err, &rejection) || rejection.Condition != first):
		t.Errorf("Check gave %v, want a rejection of %s", err, first)
	}
}

// confirmWrong shows with the second interpreter that the claim's conclusion is false.
func (p premise) confirmWrong(t *testing.T, doc *proof.Document) {
	t.Helper()
	prog, err := lang.Parse("", p.program)
	if err != nil {
		t.Fatal(err)
	}
	start := interp.State{}
	for field := range strings.FieldsSeq(p.wrongAt) {
		name, value, _ := strings.Cut(field, "=")
		start[name], _ = new(big.Rat).SetString(value)
	}
	solution, err := interp.Solve(prog, start, 1000)
	if errors.Is(err, interp.ErrUndefined) {
		return
	}
	if err != nil || solution.AST == (doc.Refutation == nil) {
		t.Errorf("the conclusion is not false from %s (error: %v)", start, err)
	}
}
