// Package lang is the native language: its syntax tree, parser, static checks and printer.
//
// Text goes through [Decode], then [Parse], which returns only programs that pass [Validate].
// [Program.String] prints the canonical form, which parses back to the same tree. Whatever is
// shown to a reader is printed from the tree, so it is what was checked.
package lang

import "github.com/surely/surely/rational"

// Pos is a line and a column in characters, both counted from 1.
type Pos struct{ Line, Col int }

// Op is the operator at the root of an expression.
type Op int

// Operators up to Bracket give numbers, and the rest give truth values.
const (
	Num Op = iota
	Var
	Neg
	Add
	Sub
	Mul
	Div
	Mod // a − b·⌊a/b⌋
	Pow
	Floor
	Sqrt
	Exp
	Ln
	Abs
	Min
	Max
	Bracket // [b]: 1 where b holds and 0 elsewhere
	True
	False
	Not
	And
	Or
	Lt
	Le
	Eq
	Ne
	Ge
	Gt
)

// Expr is a numeric expression or a condition. Operators have one or two arguments.
type Expr struct {
	Op    Op
	Pos   Pos
	Value rational.Q // of a Num
	Name  string     // of a Var
	Args  []*Expr
}

// IsCond reports whether e gives a truth value.
func (e *Expr) IsCond() bool { return e.Op >= True }

// Walk calls visit on e and every expression below it, parents first. A nil e has none.
func (e *Expr) Walk(visit func(*Expr)) {
	if e != nil {
		visit(e)
		for _, arg := range e.Args {
			arg.Walk(visit)
		}
	}
}

// Kind tells the statements apart.
type Kind int

// The statements. IfCond to IfAngel are the four forms of `if`.
const (
	Skip Kind = iota
	Assign
	Havoc  // x := *, any value that the demon picks
	Assume // ends a run in which its condition is false
	Tick   // charges a cost
	Draw
	IfCond
	IfProb
	IfDemon
	IfAngel
	While
)

// Stmt is a statement.
type Stmt struct {
	Kind Kind
	Pos  Pos
	Var  string  // that Assign or Draw writes
	Expr *Expr   // the value of Assign or Tick, a condition, or IfProb's probability
	Dist string  // of Draw: a key of Dists
	Args []*Expr // of Draw; for "discrete", value and probability in turn
	Hint *Expr   // of While: the user's invariant, or nil
	Then []*Stmt // the first branch, or the body of While
	Else []*Stmt
}

// Program is a whole program.
type Program struct {
	Reals  []string // the variables that are not integers
	Assume *Expr    // restricts the inputs; nil admits all
	Body   []*Stmt
}

// Walk calls visit on every statement of block, in the order of the text.
func Walk(block []*Stmt, visit func(*Stmt)) {
	for _, s := range block {
		visit(s)
		Walk(s.Then, visit)
		Walk(s.Else, visit)
	}
}

// Dist describes the syntax of a distribution.
type Dist struct {
	Arity      int  // 0 for "discrete", which takes any number of pairs
	IntArgs    int  // how many leading parameters must be integers
	Continuous bool // whether it may give a fraction, whatever its parameters
}

// Dists lists the distributions by name.
var Dists = map[string]Dist{
	"discrete":            {},
	"bernoulli":           {Arity: 1},
	"poisson":             {Arity: 1},
	"geometric":           {Arity: 1},
	"two_sided_geometric": {Arity: 1},
	"uniform_int":         {Arity: 2, IntArgs: 2},
	"binomial":            {Arity: 2, IntArgs: 1},
	"hypergeometric":      {Arity: 3, IntArgs: 3},
	"uniform":             {Arity: 2, Continuous: true},
	"normal":              {Arity: 2, Continuous: true},
	"laplace":             {Arity: 2, Continuous: true},
	"beta":                {Arity: 2, Continuous: true},
	"exponential":         {Arity: 1, Continuous: true},
	"chi_squared":         {Arity: 1, Continuous: true},
	"rayleigh":            {Arity: 1, Continuous: true},
	"moments":             {Arity: 2, Continuous: true},
}
