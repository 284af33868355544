package soundness_test

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
)

// place is a point of control: before a statement, at the head of a loop, or the end.
type place struct {
	name       string
	stmt       *lang.Stmt
	head, stop bool     // stop is set at a location
	then, next *place   // where a test holds, and otherwise
	loops      []string // that hold it, a head's own included
}

// arrival is one outcome of a step.
type arrival struct {
	prob  *big.Rat
	at    *place
	state interp.State
}

// iterates reports whether edge, which is taken from p or from the start, is an iteration.
func (p *place) iterates(edge string) bool { return p != nil && p.head && edge == p.name }

func (a arrival) location() string {
	if a.at == nil {
		return "start"
	}
	return a.at.name
}

// paid is the name under which a state has the ticks of the step that led to it.
const paid = "paid in this step"

func (a arrival) ticks() *big.Rat { return a.state[paid] }

// machine takes the steps of docs/rules/README.md with the second interpreter, on concrete states.
type machine struct {
	first, end *place
	places     []*place
	reals      []string
	strategy   map[string]*lang.Expr
	rng        *rand.Rand // makes the other choices, and the draws that are not finite
}

// parseEither reads the strategy of a branch, which is a condition, or of an x := *.
func parseEither(text string) (*lang.Expr, error) {
	if e, err := lang.ParseExpr(text, true); err == nil {
		return e, nil
	}
	return lang.ParseExpr(text, false)
}

func newMachine(prog *lang.Program, cuts []string, strategy map[string]string) *machine {
	m := &machine{strategy: map[string]*lang.Expr{}, rng: rand.New(rand.NewPCG(1, 1))}
	for name, text := range strategy {
		m.strategy[name] = must(parseEither(text))
	}
	statements, heads := map[*lang.Stmt]string{}, map[*lang.Stmt]string{}
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		if statements[s] = "stmt" + strconv.Itoa(len(statements)+1); s.Kind == lang.While {
			heads[s] = "loop" + strconv.Itoa(len(heads)+1)
		}
	})
	var link func([]*lang.Stmt, *place, []string) *place
	link = func(block []*lang.Stmt, next *place, loops []string) *place {
		for _, s := range slices.Backward(block) {
			p := &place{name: statements[s], stmt: s, stop: slices.Contains(cuts, statements[s]), loops: loops}
			if s.Kind == lang.While {
				p.next = &place{name: heads[s], stmt: s, head: true, stop: true, next: next, loops: append(slices.Clip(loops), heads[s])}
				p.next.then = link(s.Then, p.next, p.next.loops)
				m.places = append(m.places, p.next)
			} else {
				p.then, p.next = link(s.Then, next, loops), link(s.Else, next, loops)
			}
			m.places, next = append(m.places, p), p
		}
		return next
	}
	m.end = &place{name: "end", stop: true}
	m.reals = prog.Reals
	m.first = link(prog.Body, m.end, nil)
	return m
}

// edge returns the name of the edge that is taken from a location.
func (m *machine) edge(at *place, state interp.State) (string, error) {
	if at.head {
		if holds, err := interp.Holds(at.stmt.Expr, state); !holds {
			return at.name + ".exit", err
		}
	}
	return at.name, nil
}

// step returns the outcomes from a location, or from the start if that is nil, up to the next.
// Unless exact, some draw was sampled: the outcomes are possible, but are not all.
func (m *machine) step(from *place, state interp.State) (done []arrival, exact bool, err error) {
	todo, exact := []arrival{{big.NewRat(1, 1), from, state.With(paid, new(big.Rat))}}, true
	if from == nil {
		todo[0].at = m.first
	}
	for leave := from != nil; len(todo) > 0; todo, leave = todo[1:], false {
		if todo[0].at.stop && !leave {
			done = append(done, todo[0])
			continue
		}
		moves, err := m.moves(todo[0].at, todo[0].state)
		if errors.Is(err, interp.ErrNotFinite) {
			var sampled interp.State
			sampled, err = interp.Sample([]*lang.Stmt{todo[0].at.stmt}, todo[0].state, m.rng, nil)
			moves, exact = []arrival{{big.NewRat(1, 1), todo[0].at.next, sampled}}, false
		}
		if err != nil {
			return nil, false, err
		}
		for _, move := range moves {
			todo = append(todo, arrival{new(big.Rat).Mul(move.prob, todo[0].prob), move.at, move.state})
		}
	}
	return done, exact, nil
}

func (m *machine) moves(at *place, state interp.State) (moves []arrival, err error) {
	stmt := *at.stmt
	switch stmt.Then, stmt.Else = nil, nil; {
	case at.head:
		stmt.Kind = lang.IfCond
	case stmt.Kind == lang.While:
		stmt.Kind = lang.Skip
	case stmt.Kind == lang.Tick:
		cost, err := interp.Charge(&stmt, state)
		if err != nil {
			return nil, err
		}
		return []arrival{{big.NewRat(1, 1), at.next, state.With(paid, cost.Add(cost, state[paid]))}}, nil
	case m.strategy[at.name] != nil && stmt.Kind == lang.Havoc:
		stmt.Kind, stmt.Expr = lang.Assign, m.strategy[at.name]
		if !slices.Contains(m.reals, stmt.Var) {
			stmt.Expr = lang.Apply(lang.Floor, stmt.Expr)
		}
	case m.strategy[at.name] != nil:
		stmt.Kind, stmt.Expr = lang.IfCond, m.strategy[at.name]
	}
	const mark = "took the first branch"
	stmt.Then = []*lang.Stmt{{Kind: lang.Assign, Var: mark, Expr: &lang.Expr{Op: lang.Num}}}
	outcomes, err := interp.Enumerate([]*lang.Stmt{&stmt}, state, func(*lang.Stmt, interp.State) bool { return m.rng.IntN(2) == 0 })
	for _, o := range outcomes {
		switch {
		case o.Ended:
			moves = append(moves, arrival{o.Prob, m.end, state})
		case o.State[mark] != nil:
			moves = append(moves, arrival{o.Prob, at.then, state})
		default:
			moves = append(moves, arrival{o.Prob, at.next, o.State})
		}
	}
	return moves, err
}
