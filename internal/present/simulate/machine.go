package simulate

import (
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// machine turns statements into closures, and holds the state that they share.
type machine struct {
	rng             *rand.Rand
	slots           map[string]*number
	reals           []string
	steps, maxSteps int
	cost            float64 // of the run so far
	ticks           bool    // whether the program has any
	cancelled       atomic.Bool
	line            int // of the statement that is running
	notes           map[string]bool
}

func newMachine(p *lang.Program, seed uint64, maxSteps int) *machine {
	return &machine{
		rng: rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15)), reals: p.Reals, maxSteps: maxSteps,
		slots: map[string]*number{}, notes: map[string]bool{},
	}
}

// broken is the panic with which a false `assume` ends a run.
type broken struct{}

// stop is the panic that abandons a run which is too long, or no longer wanted.
type stop struct{}

// run makes one run, and reports whether it reached the end.
func (m *machine) run(body func()) (finished bool, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil, stop:
		case broken:
			m.notes["Some runs ended at an assume that they broke. They count as finished."] = true
			finished = true
		case *rational.LimitError:
			m.notes[cutOffNote(m.line, r)] = true
		case *lang.Error:
			err = r
		default:
			panic(r)
		}
	}()
	m.steps, m.cost = 0, 0
	body()
	return true, nil
}

// cutOffNote says where and why a number ended a run.
func cutOffNote(line int, limit *rational.LimitError) string {
	return fmt.Sprintf("Some runs were cut off early in line %d, because a number became too large "+
		"or too small: %s.", line, limit.Cause)
}

func (m *machine) poll() {
	if m.cancelled.Load() {
		panic(stop{})
	}
}

func (m *machine) slot(name string) *number {
	if m.slots[name] == nil {
		m.slots[name] = new(number)
	}
	return m.slots[name]
}

func (m *machine) block(block []*lang.Stmt) func() {
	var stmts []func()
	for len(block) > 0 {
		if block[0].Kind == lang.Havoc {
			var pick func()
			pick, block = m.picks(block)
			stmts = append(stmts, pick)
		} else {
			stmts, block = append(stmts, m.stmt(block[0])), block[1:]
		}
	}
	if len(stmts) == 1 {
		return stmts[0]
	}
	return func() {
		for _, stmt := range stmts {
			m.poll()
			stmt()
		}
	}
}

func (m *machine) stmt(s *lang.Stmt) func() {
	switch s.Kind {
	case lang.Skip:
		return func() {}
	case lang.Assign:
		return m.assign(s, m.expr(s.Expr).value)
	case lang.Assume:
		holds := m.cond(s.Expr)
		return func() {
			m.line = s.Pos.Line
			if !holds() {
				panic(broken{})
			}
		}
	case lang.Tick:
		return m.tick(s)
	case lang.Draw:
		return m.assign(s, m.draw(s))
	case lang.While:
		guard, body := m.cond(s.Expr), m.block(s.Then)
		return func() {
			for m.line = s.Pos.Line; guard(); m.line = s.Pos.Line {
				if m.poll(); m.steps == m.maxSteps {
					panic(stop{})
				}
				m.steps++
				body()
			}
		}
	}
	choice, then, otherwise := m.choice(s), m.block(s.Then), m.block(s.Else)
	return func() {
		m.line = s.Pos.Line
		if choice() {
			then()
		} else {
			otherwise()
		}
	}
}

func (m *machine) tick(s *lang.Stmt) func() {
	m.ticks = true
	value := m.expr(s.Expr).value
	return func() {
		m.line = s.Pos.Line
		cost := value()
		if cost.q.Sign() < 0 || cost.f < 0 {
			panic(lang.Errorf(s.Expr.Pos, "a run reached the cost %.40s, which is negative", cost))
		}
		m.cost = rounded(m.cost + cost.float()).f
	}
}

// maxFractionWords is the size past which a stored fraction is rounded, to keep runs fast.
const maxFractionWords = 8

func (m *machine) assign(s *lang.Stmt, value func() number) func() {
	slot, line := m.slot(s.Var), s.Pos.Line
	return func() {
		m.line = line
		v := value()
		if !v.q.IsInt() && v.q.Words() > maxFractionWords {
			m.notes["Fractions with over a hundred digits were rounded."] = true
			v = nonzero(v.float())
		}
		*slot = v
	}
}

func (m *machine) choice(s *lang.Stmt) func() bool {
	switch s.Kind {
	case lang.IfCond:
		return m.cond(s.Expr)
	case lang.IfProb:
		p := m.expr(s.Expr).value
		return func() bool {
			chance := p()
			if !chance.isProbability() {
				panic(lang.Errorf(s.Expr.Pos, "a run reached the probability %.40s, which is not from 0 to 1", chance))
			}
			return m.rng.Float64() < chance.float()
		}
	}
	m.notes["Demons and angels flip a fair coin, which may be far from their best play."] = true
	return func() bool { return m.rng.Uint64()&1 == 0 }
}
