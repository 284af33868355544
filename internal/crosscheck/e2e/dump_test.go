package e2e

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

// readQueries reads back the distinct queries that solvers have saved in dir.
func readQueries(t *testing.T, dir string) (queries []smt.Query) {
	t.Helper()
	files, err := os.ReadDir(dir)
	must(t, err)
	seen := map[string]bool{}
	for _, file := range files {
		name, text, _ := strings.Cut(string(read(t, dir, file.Name())), "\n")
		if !seen[text] {
			seen[text], queries = true, append(queries, parseQuery(t, strings.TrimPrefix(name, "; "), text))
		}
	}
	return queries
}

var relations = map[string]smt.Rel{">=": smt.GE, ">": smt.GT, "=": smt.EQ}

// parseQuery reads the part of SMT-LIB 2 that package smt writes, which has a command on each line.
func parseQuery(t *testing.T, name, text string) smt.Query {
	t.Helper()
	q := smt.Query{Name: name}
	for line := range strings.Lines(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(text)) {
		switch r := (&tokens{t, strings.Fields(line)}); {
		case r.take("(", "declare-const"):
			q.Vars++
		case r.take(";", "minimize"):
			q.Minimize = r.sum()
		case r.take("(", "assert", "("):
			rel, known := relations[r.next()]
			if !known {
				t.Fatalf("no relation in %s", line)
			}
			q.Constraints = append(q.Constraints, smt.Constraint{Rel: rel, Terms: r.sum(), Const: r.number().Neg()})
		}
	}
	return q
}

type tokens struct {
	t    *testing.T
	rest []string
}

func (r *tokens) next() (word string) {
	word, r.rest = r.rest[0], r.rest[1:]
	return word
}

// take skips words if they come next.
func (r *tokens) take(words ...string) bool {
	for i, word := range words {
		if i >= len(r.rest) || r.rest[i] != word {
			return false
		}
	}
	r.rest = r.rest[len(words):]
	return true
}

func (r *tokens) sum() (terms []smt.Term) {
	switch {
	case r.take("0"):
	case r.take("(", "+"):
		for !r.take(")") {
			terms = append(terms, r.term())
		}
	default:
		terms = append(terms, r.term())
	}
	return terms
}

func (r *tokens) term() smt.Term {
	coeff := rational.Int(1)
	if r.take("(", "*") {
		coeff = r.number()
		defer r.take(")")
	}
	index, err := strconv.Atoi(strings.TrimPrefix(r.next(), "v"))
	must(r.t, err)
	return smt.Term{Var: index, Coeff: coeff}
}

func (r *tokens) number() rational.Q {
	if r.take("(", "-") {
		defer r.take(")")
		return r.number().Neg()
	}
	var text string
	if r.take("(", "/") {
		text = r.next() + "/"
		defer r.take(")")
	}
	q, err := rational.Parse(text + r.next())
	must(r.t, err)
	return q
}
