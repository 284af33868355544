package explain

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/rational"
)

// Program adds the canonical text of a program with line numbers, and returns the tree whose
// positions are those numbers. They are the lines of origin, unless that is nil.
func (t *Text) Program(canonical string, origin *Origin) (*lang.Program, error) {
	prog, err := lang.Parse("program", canonical)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSuffix(canonical, "\n"), "\n")
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		if s.Hint != nil {
			lines[s.Pos.Line-1] += "  # " + caveat.UncheckedHint
		}
	})
	numbers := make([]string, len(lines))
	if origin == nil {
		t.Section("Program")
		for i := range lines {
			numbers[i] = strconv.Itoa(i + 1)
		}
	} else {
		t.Section("Program, with the lines of " + origin.File)
		for ours, theirs := range origin.Lines(prog) {
			numbers[ours-1] = strconv.Itoa(theirs)
		}
		prog = origin.Program
	}
	width := len(slices.MaxFunc(numbers, func(a, b string) int { return len(a) - len(b) }))
	for i, line := range lines {
		t.Line(1, fmt.Sprintf("%*s  %s", width, numbers[i], line))
	}
	return prog, nil
}

// Proof adds the argument of a certificate that the checker has accepted as checked. Its line
// numbers are those of prog, which is the certificate's program from whichever text the reader has.
func (t *Text) Proof(certificate []byte, checked *cert.Result, prog *lang.Program) error {
	doc, err := proof.Decode(certificate)
	if err != nil {
		return err
	}
	n := narrator{Text: t, doc: doc, checked: checked, prog: prog, statements: map[string]*lang.Stmt{}, conditions: map[string][]cert.Condition{}}
	n.index()
	if n.derivation, err = deriveIfNeeded(doc); err != nil {
		return err
	}
	if doc.Stages() != nil {
		n.termination()
	}
	if doc.Table != nil {
		n.table(doc.Table)
	}
	if doc.Refutation != nil {
		n.refutation(doc.Refutation)
	}
	return nil
}

// deriveIfNeeded returns the obligations of doc if it has windows, whose use only they show, or
// paths, whose labels depend on how the checker takes the program apart.
func deriveIfNeeded(doc *proof.Document) (*proof.Derivation, error) {
	needs := func(s proof.Stage) bool { return len(s.Windows)+len(s.Paths) > 0 }
	for _, stages := range doc.Stages() {
		if slices.ContainsFunc(stages, needs) {
			return proof.Derive(doc, &rational.Meter{Left: proof.MaxWork})
		}
	}
	return &proof.Derivation{}, nil
}

// narrator describes one certificate.
type narrator struct {
	*Text
	doc     *proof.Document
	checked *cert.Result
	prog    *lang.Program

	derivation *proof.Derivation // empty unless the certificate has windows or paths
	loops      []string
	statements map[string]*lang.Stmt       // by the names that certificates use: "stmt1" and "loop1" onwards
	conditions map[string][]cert.Condition // by scope
}

func (n *narrator) index() {
	count := 0
	lang.Walk(n.prog.Body, func(s *lang.Stmt) {
		count++
		if n.statements["stmt"+strconv.Itoa(count)] = s; s.Kind == lang.While {
			name := "loop" + strconv.Itoa(len(n.loops)+1)
			n.loops, n.statements[name] = append(n.loops, name), s
		}
	})
	for _, c := range n.checked.Conditions {
		n.conditions[c.Scope] = append(n.conditions[c.Scope], c)
	}
}

// line returns the line of a statement or a loop.
func (n *narrator) line(name string) int { return n.statements[name].Pos.Line }

// more says how many items are left out, if any are.
func (n *narrator) more(depth, count int) {
	if count > 0 {
		n.Line(depth, "... and "+strconv.Itoa(count)+" more, which the certificate lists")
	}
}

// place says where a location, an edge or a statement is.
func (n *narrator) place(name string) string {
	loop, exit := strings.CutSuffix(name, ".exit")
	switch s := n.statements[name]; {
	case exit:
		return "the exit of " + loop
	case s == nil:
		return "the " + name // start or end
	case strings.HasPrefix(name, "loop"):
		return name
	default:
		return "line " + strconv.Itoa(s.Pos.Line)
	}
}

// places returns the keys of a map by location or statement, in the order of the text.
func (n *narrator) places(keys map[string]string) []string {
	position := func(name string) []int {
		if s := n.statements[name]; s != nil {
			return []int{s.Pos.Line, s.Pos.Col}
		}
		return nil
	}
	names := slices.Sorted(maps.Keys(keys))
	slices.SortStableFunc(names, func(a, b string) int { return slices.Compare(position(a), position(b)) })
	return names
}

// function adds a line for each location of f, and leaves out the name of the location home.
func (n *narrator) function(depth int, name, equals string, f map[string]string, home string) {
	for _, at := range n.places(f) {
		if at == home {
			n.Line(depth, name+equals+Canonical(f[at]))
		} else {
			n.Line(depth, name+" at "+n.place(at)+equals+Canonical(f[at]))
		}
	}
}

// constants adds a line for those of the name-and-value pairs that have a value.
func (n *narrator) constants(depth int, pairs ...[2]string) {
	var parts []string
	for _, pair := range pairs {
		if pair[1] != "" {
			parts = append(parts, pair[0]+" = "+Canonical(pair[1]))
		}
	}
	if parts != nil {
		n.Line(depth, strings.Join(parts, ", "))
	}
}

// optional adds a line for a parameter that the rule reads only beside another one.
func (n *narrator) optional(depth int, name, value string, used bool) {
	if value != "" {
		n.Line(depth, name+" = "+Canonical(value)+caveat.Mark(used))
	}
}

// strategy says how a chooser decides.
func (n *narrator) strategy(chooser string, conditions map[string]string) {
	for _, name := range n.places(conditions) {
		choice := "takes \"then\" if " + Canonical(conditions[name]) + ", and otherwise \"else\""
		switch s, play := n.statements[name], Canonical(conditions[name]); {
		case s.Kind == lang.Havoc && slices.Contains(n.prog.Reals, s.Var):
			choice = "picks " + s.Var + " = " + play
		case s.Kind == lang.Havoc:
			choice = "picks " + s.Var + " = " + play + ", rounded down"
		case play == "true":
			choice = "always takes \"then\""
		case play == "false":
			choice = "always takes \"else\""
		}
		n.Line(1, "At "+n.place(name)+" "+chooser+" "+choice+".")
	}
}

// list adds a line for each condition of a scope and rule, however many steps it was checked on.
// Bookkeeping that needed no witness is left out.
func (n *narrator) list(depth int, scope, rule string) {
	type key struct{ name, statement string }
	var order []key
	edges, forms, width := map[key][]string{}, map[string]int{}, 0
	for _, c := range n.conditions[scope] {
		trivial := slices.Contains([]string{"defined", "P1", "P2"}, c.Name) ||
			c.Name == "invariant" && len(n.doc.Invariants) == 0 ||
			c.Name == "T1" && len(n.doc.Table.Inputs) == 0
		if c.Rule != rule || trivial && c.Witness == "" {
			continue
		}
		k := key{c.Name, c.Statement}
		if edges[k] == nil {
			order, width = append(order, k), max(width, len(c.Name))
			forms[c.Name]++
		}
		edges[k] = append(edges[k], n.place(c.Edge))
	}
	slices.SortStableFunc(order, func(a, b key) int { return strings.Compare(a.name, b.name) })
	for _, k := range order {
		line := fmt.Sprintf("ok  %-*s  %s", width, k.name, k.statement)
		if forms[k.name] > 1 {
			line += " (from " + strings.Join(slices.Compact(edges[k]), ", ") + ")"
		}
		n.Line(depth, line)
	}
}

// Canonical prints an expression from its tree, so that a comment in it cannot mislead.
func Canonical(text string) string {
	for _, cond := range []bool{false, true} {
		if e, err := lang.ParseExpr(text, cond); err == nil {
			return e.String()
		}
	}
	return lang.Printable(text)
}
