package e2e

import (
	"path/filepath"
	"testing"

	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

// sample names programs of the corpus that are quick to decide, with each kind of verdict.
var sample = []string{
	"paper/angelic", "paper/both-sides", "paper/composed", "paper/demonic", "paper/disc", "paper/gaussian-walk",
	"paper/parabola", "paper/skewed-walk", "paper/symmetric-walk", "paper/two-regimes",
	"traps/bad-demon", "traps/double-then-count", "traps/upward-bias", "traps/wrong-parity",
	"variants/ball", "variants/mod-steps", "variants/rare-move", "variants/tiny-upward-bias",
	"field/backoff-full-jitter", "field/coupon-collector", "field/gamblers-ruin", "field/queue-critical",
	"field/queue-symbolic", "field/walk-of-walks", "field/zeroconf",
}

var backends = []string{"builtin", "z3", "cvc5"}

func open(t *testing.T, o smt.Options) *smt.Solver {
	t.Helper()
	solver, err := smt.Open(o)
	must(t, err)
	t.Cleanup(func() { must(t, solver.Close()) })
	return solver
}

// Each solver proves the sample. Then each answers all the queries that any of them was asked.
func TestSolversAgreeOnTheCorpus(t *testing.T) {
	t.Parallel()
	dump, verdicts := t.TempDir(), map[string]string{}
	for _, backend := range backends {
		solver := open(t, smt.Options{Backend: backend, DumpDir: dump})
		for _, name := range sample {
			source, err := fileio.ReadProgram(t.Context(), filepath.Join(checkout, "corpus/programs", name+".prob"), "")
			must(t, err)
			found, err := search.Prove(t.Context(), source.Program, search.Options{Solver: solver})
			if must(t, err); found.Checked == nil {
				t.Fatalf("%s: nothing is certified with %s", name, backend)
			}
			got := "ast=" + string(found.Checked.AST) + " past=" + string(found.Checked.PAST)
			if backend == backends[0] {
				verdicts[name] = got
			} else if got != verdicts[name] {
				t.Errorf("%s: %s with %s, but %s with %s", name, got, backend, verdicts[name], backends[0])
			}
		}
	}

	queries, answers, satisfiable := readQueries(t, dump), map[int]string{}, 0
	for _, backend := range backends {
		solver := open(t, smt.Options{Backend: backend})
		for i, q := range queries {
			answer, err := solver.Solve(t.Context(), q)
			must(t, err)
			if got := describe(t, q, answer); backend == backends[0] {
				if answers[i] = got; answer.Sat {
					satisfiable++
				}
			} else if got != answers[i] {
				t.Errorf("query %s: %s with %s, but %s with %s", q.Name, got, backend, answers[i], backends[0])
			}
		}
	}
	t.Logf("%d queries, of which %d are satisfiable", len(queries), satisfiable)
	if min(satisfiable, len(queries)-satisfiable) < len(sample)/2 {
		t.Error("too few queries have one of the two answers for the comparison to mean much")
	}
}

// describe verifies the model of an answer, and returns what must be the same for all solvers.
func describe(t *testing.T, q smt.Query, a smt.Answer) string {
	t.Helper()
	if !a.Sat {
		return "unsat"
	}
	value := func(terms []smt.Term) (sum rational.Q) {
		for _, term := range terms {
			sum = sum.Add(term.Coeff.Mul(a.Model[term.Var]))
		}
		return sum
	}
	attained := true
	for i, c := range q.Constraints {
		if sign := value(c.Terms).Add(c.Const).Sign(); sign < 0 || sign == 0 && c.Rel == smt.GT || sign > 0 && c.Rel == smt.EQ {
			t.Errorf("query %s: a model violates constraint %d", q.Name, i)
		}
		attained = attained && c.Rel != smt.GT
	}
	if !attained {
		return "sat"
	}
	return "sat, with the minimum " + value(q.Minimize).String()
}
