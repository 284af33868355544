package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/present/explain"
)

// Verdicts is the part of a JSON answer that says what is certified.
type Verdicts struct {
	AST       cert.Verdict `json:"ast"`
	PAST      cert.Verdict `json:"past"`
	Rules     []string     `json:"rules"`
	Bound     string       `json:"bound,omitempty"`
	Order     string       `json:"order,omitempty"`
	CostBound string       `json:"cost_bound,omitempty"`
	CostOrder string       `json:"cost_order,omitempty"`
	Forever   string       `json:"forever,omitempty"`
}

// VerdictsOf returns what r certifies. A nil r certifies nothing.
func VerdictsOf(r *cert.Result) Verdicts {
	v := Verdicts{AST: cert.Unknown, PAST: cert.Unknown, Rules: []string{}}
	if r != nil {
		v.AST, v.PAST, v.Rules = r.AST, r.PAST, append(v.Rules, r.Rules...)
		means := explain.MeansOf(r)
		v.Bound, v.Order = means.Time.Text, means.Time.Order
		v.CostBound, v.CostOrder = means.Cost.Text, means.Cost.Order
		if r.Forever != nil {
			v.Forever = r.Forever.RatString()
		}
	}
	return v
}

// ExpectFlag adds --expect.
func ExpectFlag(cmd *cobra.Command, expect *string) {
	ChoiceFlag(cmd, expect, "expect", []string{"ast", "past", "not-ast", "not-past"}, "exit with status 1 unless this is certified")
}

// Meet returns an error unless v includes what the value of --expect asks for.
func (v Verdicts) Meet(expect string) error {
	got, want := v.AST, cert.Yes
	if expect == "past" || expect == "not-past" {
		got = v.PAST
	}
	if expect == "not-ast" || expect == "not-past" {
		want = cert.No
	}
	switch {
	case expect == "" || got == want:
		return nil
	case got == cert.Unknown:
		return errors.New("expected " + expect + ", which is not certified")
	}
	return errors.New("expected " + expect + ", but the opposite is certified")
}
