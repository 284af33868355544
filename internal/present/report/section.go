package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
)

// section is one application of a rule.
type section struct {
	Rule       string
	Scope      string
	Loop       *place // nil for a rule about the whole program
	Tail       bool   // whether it bounds the tail
	Stage      string // its number, if the loop has several
	Parameters []parameter
	Table      *explain.Table
	Conditions []condition
}

type parameter struct {
	Name  string
	Place *place // nil if it is the same everywhere
	Text  string
	Mark  string // follows a parameter that the rule does not use
}

// sections groups the obligations by the application of a rule that demands them.
func sections(doc *proof.Document, d *proof.Derivation, text *listing) (list []*section) {
	for _, o := range d.Obligations {
		if last := len(list) - 1; last < 0 || list[last].Scope != o.Scope || list[last].Rule != o.Rule {
			list = append(list, newSection(doc, d, o.Scope, o.Rule, text))
		}
		s := list[len(list)-1]
		s.Conditions = append(s.Conditions, newCondition(o, doc.Witnesses[o.Name], text))
	}
	// The checker takes the loops from last to first, and a reader from first to last.
	slices.SortStableFunc(list, func(a, b *section) int { return a.order(text) - b.order(text) })
	return list
}

func (s *section) order(text *listing) int {
	switch {
	case s.Rule == "invariant":
		return 0
	case s.Loop == nil || s.Scope == "refutation":
		return len(text.lines) + 1
	}
	return s.Loop.Line
}

func newSection(doc *proof.Document, d *proof.Derivation, scope, rule string, text *listing) *section {
	s := &section{Rule: rule, Scope: scope}
	tail, isTail := strings.CutPrefix(scope, "tail")
	switch {
	case isTail:
		number, _ := strconv.Atoi(tail)
		s.Tail = true
		s.addStage(doc.Tails[number-1], d, text)
	case scope == "cost":
		s.addStage(*doc.Cost, d, text)
	case scope == "program" && rule == "table":
		s.addTable(doc.Table, text)
	case rule == "potential":
		s.addEach("potential", text.entries(doc.Potential))
	case scope == "refutation":
		s.Loop = new(text.place(doc.Refutation.Loop))
		s.addRefutation(doc.Refutation, text)
	case rule != "invariant":
		loop, stage, _ := strings.Cut(scope, ".")
		number, _ := strconv.Atoi(stage)
		s.Loop, s.Stage = new(text.place(loop)), stage
		s.addStage(doc.Stages()[loop][max(number, 1)-1], d, text)
	}
	return s
}

func (s *section) addStage(stage proof.Stage, d *proof.Derivation, text *listing) {
	s.add("h", stage.H)
	s.addEach("h", text.entries(stage.Inner))
	for i, f := range stage.Chain {
		s.add("f"+strconv.Itoa(i+1), f)
	}
	for _, labels := range stage.Paths {
		line := func(name string) int { return text.place(name).Shown }
		path := explain.LuckyPath(d, s.Loop.Name, labels, line)
		s.Parameters = append(s.Parameters, parameter{Name: "path", Text: lang.Printable(path)})
	}
	s.add("δ", stage.Delta)
	s.add("ζ", stage.Zeta)
	s.add("ε", stage.Epsilon)
	s.add("overshoot", stage.Overshoot)
	s.addOptional("decay", stage.Decay, caveat.UsesDecay(stage))
	s.add("max", stage.Max)
	s.add("p", stage.P)
	s.add("rise", stage.Rise)
	s.add("variance", stage.Variance)
	s.add("noise", stage.Noise)
	if stage.Order != 0 {
		s.add("order", strconv.Itoa(stage.Order))
	}
	windows := map[string]string{}
	for name, ends := range stage.Windows {
		windows[name] = explain.Canonical(ends[0]) + " to " + explain.Canonical(ends[1])
	}
	if len(windows) > 0 {
		used := caveat.UsedWindows(d, s.Scope)
		for _, e := range text.entries(windows) {
			s.Parameters = append(s.Parameters, parameter{"window", &e.Place, e.Text, caveat.Mark(used[e.Place.Name])})
		}
	}
	if len(stage.Edges) > 0 {
		s.Parameters = append(s.Parameters, parameter{Name: "target edges", Text: strings.Join(stage.Edges, ", ")})
	}
	s.add("target where", stage.Where)
}

func (s *section) addRefutation(f *proof.Refutation, text *listing) {
	s.addEach("set", text.entries(f.Set))
	for i, height := range f.Functions {
		suffix := ""
		if len(f.Functions) > 1 {
			suffix = " " + strconv.Itoa(i+1)
		}
		s.addEach("g"+suffix, text.entries(height.G))
		s.addEach("drift"+suffix, text.entries(height.Drift))
	}
	s.addEach("size", text.entries(f.Size))
	s.addEach("debt", text.entries(f.Debt))
	if f.Rule == "table" {
		s.Table = new(explain.FirstStates(text.program, f, maxRows))
	}
	s.add("spread", f.Spread)
	s.add("margin", f.Margin)
	s.add("clock", f.Clock)
	s.addOptional("growth", f.Growth, caveat.UsesGrowth(f))
}

// maxRows is how many rows of a table the page shows.
const maxRows = 40

func (s *section) addTable(t *proof.Table, text *listing) {
	if ranges := explain.Ranges(t); ranges != "" {
		s.Parameters = append(s.Parameters, parameter{Name: "inputs", Text: ranges})
	}
	s.addOptional("p", t.P, caveat.UsesChance(t))
	s.addOptional("ε", t.Epsilon, t.Tail != nil)
	s.Table = new(explain.FirstRows(text.program, t, maxRows))
}

func (s *section) add(name, text string) { s.addOptional(name, text, true) }

func (s *section) addOptional(name, text string, used bool) {
	if text != "" {
		s.Parameters = append(s.Parameters, parameter{name, nil, explain.Canonical(text), caveat.Mark(used)})
	}
}

func (s *section) addEach(name string, entries []entry) {
	for _, e := range entries {
		s.Parameters = append(s.Parameters, parameter{name, &e.Place, e.Text, ""})
	}
}

// Has reports whether the section uses a parameter or a column of that name.
func (s *section) Has(name string) bool {
	uses := func(p parameter) bool { return p.Name == name && p.Mark == "" }
	return slices.ContainsFunc(s.Parameters, uses) ||
		s.Table != nil && slices.Contains(s.Table.Columns, name)
}
