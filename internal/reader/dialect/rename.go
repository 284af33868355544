package dialect

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/koat"
)

// helper starts the name of a variable that a reader adds. No user's name can start so.
const helper = koat.Helper

// withNativeNames returns a copy of prog in which every name is a valid native one, and in which
// no two parents share a node.
func withNativeNames(prog *lang.Program, said *notes) *lang.Program {
	taken, renamed, tries := map[string]bool{}, map[string]string{}, map[string]int{}
	noted := map[string]bool{}
	mapNames(prog, func(name string, _ lang.Pos) string {
		taken[name] = true
		return name
	})
	return mapNames(prog, func(name string, pos lang.Pos) string {
		if renamed[name] == "" {
			base := inASCII(strings.TrimPrefix(name, helper))
			fresh := base
			for lang.IsKeyword(fresh) || fresh != name && taken[fresh] {
				if tries[base]++; tries[base] == 1 {
					fresh = base + "_"
				} else {
					fresh = base + "_" + strconv.Itoa(tries[base])
				}
			}
			renamed[name], taken[fresh] = fresh, true
		}
		usersName := !strings.HasPrefix(name, helper)
		if usersName && renamed[name] != name && pos.Line > 0 && !noted[name] {
			noted[name] = true
			said.add(noteRenamed, pos, name, renamed[name])
		}
		return renamed[name]
	})
}

// inASCII writes each other letter by its code point, so that λ becomes u03bb, and a sign as "_".
func inASCII(name string) string {
	var out strings.Builder
	for _, r := range name {
		switch {
		case r > unicode.MaxASCII:
			fmt.Fprintf(&out, "u%04x", r)
		case !isLetter(r) && !isDigit(r):
			out.WriteByte('_')
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// renaming gives the new name for a use at pos. The list of reals has no positions.
type renaming func(name string, pos lang.Pos) string

func mapNames(prog *lang.Program, rename renaming) *lang.Program {
	out := &lang.Program{Assume: rename.expr(prog.Assume), Body: rename.block(prog.Body)}
	for _, name := range prog.Reals {
		out.Reals = append(out.Reals, rename(name, lang.Pos{}))
	}
	return out
}

func (rename renaming) block(block []*lang.Stmt) (out []*lang.Stmt) {
	for _, s := range block {
		c := *s
		if s.Var != "" {
			c.Var = rename(s.Var, s.Pos)
		}
		c.Expr, c.Args = rename.expr(s.Expr), rename.exprs(s.Args)
		c.Then, c.Else = rename.block(s.Then), rename.block(s.Else)
		out = append(out, &c)
	}
	return out
}

func (rename renaming) exprs(list []*lang.Expr) (out []*lang.Expr) {
	for _, e := range list {
		out = append(out, rename.expr(e))
	}
	return out
}

func (rename renaming) expr(e *lang.Expr) *lang.Expr {
	if e == nil {
		return nil
	}
	c := *e
	if e.Op == lang.Var {
		c.Name = rename(e.Name, e.Pos)
	}
	c.Args = rename.exprs(e.Args)
	return &c
}
