// Package step says what a program does between one loop test and the next.
//
// [Build] executes the program symbolically from each location (the start, each loop's head and
// any further cuts) to the next. The result is an [Edge]: a list of outcomes, each with a
// condition, a probability and the new values as polynomials. Whatever is not a polynomial (a
// root, a quotient, a truth value, a draw) becomes a [Symbol] with a defining formula.
//
// Every definition is true of the symbol's value whatever the values of the older symbols, so
// assuming definitions never excludes a state. All arithmetic is paid for from the space's meter,
// and panics with a *rational.LimitError when that runs out.
//
// The numbers in calls of Spend are weights: rough costs, in time or memory, in operations on
// small numbers. They decide which certificates are over the limit, and nothing else.
package step

import (
	"math"
	"slices"
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Kind says what a symbol stands for.
type Kind uint8

// The kinds of symbol. a and b are the symbol's arguments.
const (
	Variable   Kind = iota // a variable of the program, as it is at the start of an edge
	Unknown                // a coefficient that the search has yet to find
	Inverse                // 1/a, and 0 where a = 0
	Floor                  // ⌊a⌋
	Root                   // ⌊√a⌋, and 0 where a < 0
	Positive               // max(a, 0)
	Power                  // a to the power max(⌊b⌋, 0)
	Sqrt                   // √a, and 0 where a < 0
	Exp                    // eᵃ
	Ln                     // the natural logarithm of a, and 0 where a ≤ 0
	Indicator              // 1 where Cond holds, and 0 elsewhere
	Sample                 // the value of a draw from Law
	Choice                 // positive where a chooser takes the first branch; or x := *
	RootHalfPi             // √(π/2), for the moments of rayleigh
)

// Symbol describes a variable of the polynomials.
type Symbol struct {
	Kind  Kind
	Name  string
	Int   bool           // whether its value is always an integer
	Args  []Poly         // the older symbols that it is a function of
	Cond  Formula        // of an Indicator
	Law   *Law           // of a Sample
	Node  *Node          // of a Sample or a Choice
	Def   Formula        // what is known of its value
	Draws []rational.Var // the earlier samples on which it may depend
	wild  bool           // whether some moment of it may be infinite
}

// Space holds the symbols of one program.
type Space struct {
	*rational.Meter
	Symbols []*Symbol
	Legacy  bool // whether to know only what format surely/1 knows
	byName  map[string]rational.Var
	byKey   map[string]rational.Var
}

// NewSpace returns an empty space whose arithmetic is paid for from meter.
func NewSpace(meter *rational.Meter) *Space {
	return &Space{
		Meter:  meter,
		byName: map[string]rational.Var{},
		byKey:  map[string]rational.Var{},
	}
}

// Lookup returns the symbol with the given name.
func (s *Space) Lookup(name string) (rational.Var, bool) {
	v, ok := s.byName[name]
	return v, ok
}

// Name returns the name of v. A symbol that is not a program variable is _1, _2 and so on,
// with more underscores if that name is taken.
func (s *Space) Name(v rational.Var) string { return s.Symbols[v].Name }

// Add appends a symbol.
func (s *Space) Add(sym Symbol) rational.Var {
	if len(s.Symbols) > math.MaxUint16 {
		panic(&rational.LimitError{Cause: "more than 65536 variables and subterms"})
	}
	v := rational.Var(len(s.Symbols))
	if sym.Name == "" {
		sym.Name = strconv.Itoa(int(v))
		for taken := true; taken; _, taken = s.byName[sym.Name] {
			sym.Name = "_" + sym.Name
		}
	}
	for _, arg := range sym.Args {
		for _, w := range arg.Vars() {
			older := s.Symbols[w]
			s.Spend(1 + len(older.Draws))
			sym.Draws = append(sym.Draws, older.Draws...)
			if older.Kind == Sample {
				sym.Draws = append(sym.Draws, w)
			}
			onlyTwoMoments := older.Kind == Sample && older.Law.Name == "moments"
			sym.wild = sym.wild || older.wild || onlyTwoMoments
		}
	}
	slices.Sort(sym.Draws)
	sym.Draws = slices.Compact(sym.Draws)
	sym.wild = sym.wild || sym.outgrows() && len(sym.Draws) > 0
	s.Symbols = append(s.Symbols, &sym)
	s.byName[sym.Name] = v
	return v
}

// outgrows reports whether sym may be larger than every polynomial in its arguments.
func (sym *Symbol) outgrows() bool {
	switch sym.Kind {
	case Sample:
		return sym.Law.divides()
	case Choice:
		return sym.Node.Stmt.Kind == lang.Havoc
	}
	return sym.Kind == Inverse || sym.Kind == Power || sym.Kind == Exp || sym.Kind == Ln
}

// define returns the symbol that is the function sym.Kind of sym.Args, adding it if it is new.
func (s *Space) define(sym Symbol, def func(Poly) Formula) Poly {
	key := append([]byte{byte(sym.Kind)}, sym.Cond.Key()...)
	for _, arg := range sym.Args {
		s.Spend(4 * arg.Cost())
		key = append(key, arg.Key()...)
	}
	v, known := s.byKey[string(key)]
	if !known {
		v = s.Add(sym)
		s.Symbols[v].Def = def(v.Poly())
		s.byKey[string(key)] = v
	}
	return v.Poly()
}

// IsInt reports whether p is sure to be an integer.
func (s *Space) IsInt(p Poly) bool {
	return !p.Any(func(v rational.Var) bool { return !s.Symbols[v].Int }) &&
		!slices.ContainsFunc(p, func(t rational.Term) bool { return !t.Coeff.IsInt() })
}

// Mentions reports whether test holds for a symbol of p, or one that such a symbol depends on.
func (s *Space) Mentions(p Poly, test func(*Symbol) bool) bool {
	vars := s.Closure(Formula{Op: EQ, Poly: p})
	return slices.ContainsFunc(vars, func(v rational.Var) bool { return test(s.Symbols[v]) })
}

// Closure returns the symbols of f and all that they depend on, in ascending order.
func (s *Space) Closure(f Formula) (vars []rational.Var) {
	seen := map[rational.Var]bool{}
	add := func(p Poly) {
		s.Spend(1 + p.Weight())
		p.Any(func(v rational.Var) bool {
			if !seen[v] {
				seen[v] = true
				vars = append(vars, v)
			}
			return false
		})
	}
	f.Atoms(func(atom Formula) { add(atom.Poly) })
	for i := 0; i < len(vars); i++ { //nolint:intrange // add appends to vars
		for _, arg := range s.Symbols[vars[i]].Args {
			add(arg)
		}
	}
	slices.Sort(vars)
	return vars
}

// Defined returns f together with the definitions of the symbols that it depends on, and what
// is known of each two of them.
func (s *Space) Defined(f Formula) Formula {
	parts := []Formula{f}
	var curved []rational.Var // the symbols so far that have facts in pairs
	for _, v := range s.Closure(f) {
		sym := s.Symbols[v]
		parts = append(parts, sym.Def)
		if sym.Kind == Exp || sym.Kind == Ln || sym.Kind == Power && !s.Legacy {
			for _, w := range curved {
				parts = append(parts, s.relation(w, v), s.relation(v, w))
			}
			curved = append(curved, v)
		}
	}
	return And(parts...)
}
