package lang

import "strings"

// String returns the canonical text of p.
func (p *Program) String() string {
	var out strings.Builder
	if len(p.Reals) > 0 {
		out.WriteString("real " + strings.Join(p.Reals, ", ") + ";\n")
	}
	if p.Assume != nil {
		out.WriteString("assume " + p.Assume.String() + ";\n")
	}
	printBlock(&out, p.Body, 0)
	return out.String()
}

// maxIndent keeps the text of a deeply nested program in proportion to its tree.
const maxIndent = 20

func printBlock(out *strings.Builder, block []*Stmt, depth int) {
	indent := strings.Repeat("  ", min(depth, maxIndent))
	if len(block) == 0 {
		block = []*Stmt{{Kind: Skip}}
	}
	for i, s := range block {
		out.WriteString(indent + s.Head())
		if s.Kind >= IfCond {
			out.WriteString("\n")
			printBlock(out, s.Then, depth+1)
			if len(s.Else) > 0 {
				out.WriteString(indent + "else\n")
				printBlock(out, s.Else, depth+1)
			}
			if s.Kind == While {
				out.WriteString(indent + "od")
			} else {
				out.WriteString(indent + "fi")
			}
		}
		if i < len(block)-1 {
			out.WriteString(";")
		}
		out.WriteString("\n")
	}
}

// Head returns the first line of the canonical text of s.
func (s *Stmt) Head() string {
	switch s.Kind {
	case Assign:
		return s.Var + " := " + s.Expr.String()
	case Havoc:
		return s.Var + " := *"
	case Assume:
		return "assume " + s.Expr.String()
	case Tick:
		return "tick(" + s.Expr.String() + ")"
	case Draw:
		var args []string
		for i, arg := range s.Args {
			if s.Dist == "discrete" && i%2 == 1 {
				args[i/2] += ": " + arg.String()
			} else {
				args = append(args, arg.String())
			}
		}
		return s.Var + " ~ " + s.Dist + "(" + strings.Join(args, ", ") + ")"
	case IfCond:
		return "if " + s.Expr.String() + " then"
	case IfProb:
		return "if prob(" + s.Expr.String() + ") then"
	case IfDemon:
		return "if * then"
	case IfAngel:
		return "if angel then"
	case While:
		if s.Hint != nil {
			return "while " + s.Expr.String() + " invariant " + s.Hint.String() + " do"
		}
		return "while " + s.Expr.String() + " do"
	}
	return "skip"
}

// String returns the canonical text of e.
func (e *Expr) String() string {
	var out strings.Builder
	e.print(&out, 0)
	return out.String()
}

// print writes e, in brackets unless it binds at least as tightly as level.
func (e *Expr) print(out *strings.Builder, level int) {
	s := syntax[e.Op]
	if e.Op == Num {
		printNumber(out, e)
		return
	}
	if s.level < level {
		out.WriteString("(")
		defer out.WriteString(")")
	}
	switch {
	case s.arity == 0:
		out.WriteString(e.Name + s.text)
	case e.Op == Bracket:
		out.WriteString("[")
		e.Args[0].print(out, 0)
		out.WriteString("]")
	case s.level == levelAtom:
		out.WriteString(s.text + "(")
		for i, arg := range e.Args {
			if i > 0 {
				out.WriteString(", ")
			}
			arg.print(out, 0)
		}
		out.WriteString(")")
	case e.Op == Neg:
		out.WriteString("-")
		e.Args[0].print(out, levelPow)
	case e.Op == Not:
		out.WriteString("not ")
		e.Args[0].print(out, levelAtom)
	case e.Op == Pow:
		e.Args[0].print(out, levelAtom)
		out.WriteString("^")
		e.Args[1].print(out, levelAtom)
	default:
		e.Args[0].print(out, s.level)
		if e.Op == Div && e.Args[1].Op == Num {
			out.WriteString("/")
		} else {
			out.WriteString(" " + s.text + " ")
		}
		e.Args[1].print(out, s.level+1)
	}
}

// printNumber writes a literal. The parser makes only non-negative decimals.
func printNumber(out *strings.Builder, e *Expr) {
	if places, exact := e.Value.Big().FloatPrec(); exact && e.Value.Sign() >= 0 {
		out.WriteString(e.Value.Big().FloatString(places))
	} else {
		out.WriteString("(" + e.Value.String() + ")")
	}
}
