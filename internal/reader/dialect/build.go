package dialect

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxSize bounds a translation while it is being built, so that constants and repeated blocks
// cannot blow it up. A unit is about one byte of the native text.
const maxSize = lang.MaxSource

// width returns at most the number of bytes that op adds to the native text.
func width(op lang.Op) int {
	switch op {
	case lang.Neg, lang.Div, lang.Pow, lang.Bracket:
		return 1
	case lang.Max:
		return len("max(, )")
	}
	return len(" + ")
}

// facts is what is known of an expression as soon as it is built.
type facts struct {
	size     int
	height   int  // in tenths of a level, as the native limit counts it
	varies   bool // whether it reads a variable
	signed   bool // whether it may be negative
	constant bool
	value    rational.Q // if constant
}

// builder makes the nodes of a syntax tree within the native limits. It records their facts, so
// that no question about an expression needs a walk over it.
type builder struct {
	facts  map[*lang.Expr]facts
	typing *lang.Typing
	size   int
	notes  *notes
}

func newBuilder(said *notes) builder {
	return builder{facts: map[*lang.Expr]facts{}, typing: lang.NewTyping(nil), notes: said}
}

func tooDeep(pos lang.Pos) *lang.Error {
	return lang.Errorf(pos, "over the limit: nested more than %d levels deep", lang.MaxDepth)
}

func (b *builder) spend(pos lang.Pos, size int) {
	if b.size += size; b.size > maxSize {
		panic(lang.Errorf(pos, "over the limit: the native form is longer than %d bytes", lang.MaxSource))
	}
}

func (b *builder) leaf(e *lang.Expr, f facts) *lang.Expr {
	b.spend(e.Pos, f.size)
	b.facts[e] = f
	return e
}

// literal returns a number that is not negative and has a finite decimal form.
func (b *builder) literal(pos lang.Pos, value rational.Q) *lang.Expr {
	size := 1 + 16*max(value.Words()-2, 0)
	return b.leaf(&lang.Expr{Op: lang.Num, Pos: pos, Value: value}, facts{size: size, constant: true, value: value})
}

func (b *builder) integer(pos lang.Pos, n int64) *lang.Expr { return b.literal(pos, rational.Int(n)) }

// number returns any rational, in the shape that the native parser gives to its text.
func (b *builder) number(pos lang.Pos, value rational.Q) *lang.Expr {
	den := rational.GCD(value, rational.Int(1)).Inv()
	e := b.literal(pos, value.Abs().Mul(den))
	if value.Sign() < 0 {
		e = b.node(lang.Neg, pos, e)
	}
	if !value.IsInt() {
		e = b.node(lang.Div, pos, e, b.literal(pos, den))
	}
	return e
}

func (b *builder) variable(pos lang.Pos, name string, signed bool) *lang.Expr {
	return b.leaf(&lang.Expr{Op: lang.Var, Pos: pos, Name: name}, facts{size: len(name), varies: true, signed: signed})
}

func (b *builder) node(op lang.Op, pos lang.Pos, args ...*lang.Expr) *lang.Expr {
	e := &lang.Expr{Op: op, Pos: pos, Args: args}
	f := facts{size: width(op), signed: op == lang.Neg || op == lang.Sub, constant: op >= lang.Neg && op < lang.Bracket}
	for i, arg := range args {
		if arg.Op == weighted {
			fail(arg.Pos, misplacedWeight)
		}
		step, of := 10, b.facts[arg]
		if i == 0 && len(args) == 2 {
			step = 1
		}
		f.size, f.height = f.size+of.size, max(f.height, of.height+step)
		f.varies, f.signed, f.constant = f.varies || of.varies, f.signed || of.signed, f.constant && of.constant
	}
	switch {
	case f.height > 10*lang.MaxDepth:
		panic(tooDeep(pos))
	case f.constant:
		f.value = b.fold(e)
		f.signed = f.value.Sign() < 0
	case op == lang.Bracket, op == lang.Max && !b.facts[args[1]].signed:
		f.signed = false
	}
	b.spend(pos, width(op))
	b.facts[e] = f
	return e
}

// fold returns the value of an operator whose arguments are constant.
func (b *builder) fold(e *lang.Expr) rational.Q {
	flat := &lang.Expr{Op: e.Op, Pos: e.Pos}
	for _, arg := range e.Args {
		flat.Args = append(flat.Args, &lang.Expr{Op: lang.Num, Value: b.facts[arg].value})
	}
	typ, err := b.typing.Of(flat)
	if err != nil {
		fail(e.Pos, cause(err))
	}
	return typ.Value
}

// folded returns e, as a single number if it is constant.
func (b *builder) folded(e *lang.Expr) *lang.Expr {
	if f := b.facts[e]; f.constant && e.Op != lang.Num {
		return b.number(e.Pos, f.value)
	}
	return e
}

// natural reports whether e is a constant among 0, 1, 2, ….
func (b *builder) natural(e *lang.Expr) bool {
	f := b.facts[e]
	return f.constant && !f.signed && f.value.IsInt()
}

// again pays for one more use of e.
func (b *builder) again(pos lang.Pos, e *lang.Expr) *lang.Expr {
	b.spend(pos, b.facts[e].size)
	return e
}

// assume adds cond to what prog assumes of its inputs.
func (b *builder) assume(prog *lang.Program, cond *lang.Expr) {
	if prog.Assume != nil {
		cond = b.node(lang.And, cond.Pos, prog.Assume, cond)
	}
	prog.Assume = cond
}

func assign(pos lang.Pos, name string, value *lang.Expr) *lang.Stmt {
	return &lang.Stmt{Kind: lang.Assign, Pos: pos, Var: name, Expr: value}
}

func draw(pos lang.Pos, name, dist string, args ...*lang.Expr) *lang.Stmt {
	return &lang.Stmt{Kind: lang.Draw, Pos: pos, Var: name, Dist: dist, Args: args}
}

// orSkip returns block, or a skip at pos in place of an empty one.
func orSkip(pos lang.Pos, block []*lang.Stmt) []*lang.Stmt {
	if len(block) == 0 {
		return []*lang.Stmt{{Kind: lang.Skip, Pos: pos}}
	}
	return block
}

// reads calls visit on each variable that s itself reads.
func reads(s *lang.Stmt, visit func(*lang.Expr)) {
	for _, e := range append([]*lang.Expr{s.Expr}, s.Args...) {
		e.Walk(func(e *lang.Expr) {
			if e.Op == lang.Var {
				visit(e)
			}
		})
	}
}
