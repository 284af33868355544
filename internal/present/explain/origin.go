package explain

import "github.com/surely/surely/internal/kernel/lang"

// Origin is the user's file that a certificate's program was read from.
type Origin struct {
	File    string
	Program *lang.Program // with positions in the file
}

// Positions maps the positions of prog, which is the same program from another text, to the file's.
func (o *Origin) Positions(prog *lang.Program) map[lang.Pos]lang.Pos {
	positions := map[lang.Pos]lang.Pos{}
	var pair func(ours, theirs *lang.Expr)
	pair = func(ours, theirs *lang.Expr) {
		if ours == nil || theirs == nil {
			return
		}
		positions[ours.Pos] = theirs.Pos
		for i := range min(len(ours.Args), len(theirs.Args)) {
			pair(ours.Args[i], theirs.Args[i])
		}
	}
	pair(prog.Assume, o.Program.Assume)
	o.eachStatement(prog, func(ours, theirs *lang.Stmt) {
		positions[ours.Pos] = theirs.Pos
		pair(ours.Expr, theirs.Expr)
		for i := range min(len(ours.Args), len(theirs.Args)) {
			pair(ours.Args[i], theirs.Args[i])
		}
	})
	return positions
}

// Lines maps each line of the canonical text of prog that starts a statement to the file's line.
func (o *Origin) Lines(prog *lang.Program) map[int]int {
	lines := map[int]int{}
	o.eachStatement(prog, func(ours, theirs *lang.Stmt) { lines[ours.Pos.Line] = theirs.Pos.Line })
	return lines
}

func (o *Origin) eachStatement(prog *lang.Program, visit func(ours, theirs *lang.Stmt)) {
	var pair func(ours, theirs []*lang.Stmt)
	pair = func(ours, theirs []*lang.Stmt) {
		for i := range min(len(ours), len(theirs)) {
			visit(ours[i], theirs[i])
			pair(ours[i].Then, theirs[i].Then)
			pair(ours[i].Else, theirs[i].Else)
		}
	}
	pair(prog.Body, o.Program.Body)
}
