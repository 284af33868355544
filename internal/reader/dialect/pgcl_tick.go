package dialect

import "github.com/surely/surely/internal/kernel/lang"

// tick reads the cost after "tick". A native tick goes wrong if its cost is negative or undefined,
// and a proof of termination must exclude that. So it gets a cost that plainly is neither.
func (r *pgclReader) tick(pos lang.Pos) []*lang.Stmt {
	if r.noCosts {
		r.notes.add(noteTick, pos)
		r.notes.muted = true
		r.guard()
		r.notes.muted = false
		return nil
	}
	cost := r.guard()
	if cost.IsCond() {
		cost = r.bracket(cost)
	}
	cost.Walk(func(e *lang.Expr) {
		partial := e.Op == lang.Div || e.Op == lang.Mod || e.Op == lang.Pow
		if !partial {
			return
		}
		right := r.facts[e.Args[1]]
		if !right.constant || right.value.Sign() <= 0 {
			panic(lang.Errorf(e.Pos, "the cost in line %d may be undefined", pos.Line))
		}
	})
	f := r.facts[cost]
	if f.signed {
		r.notes.add(noteNegativeCost, pos)
	}
	plain := !f.signed && (f.constant || cost.Op == lang.Max || cost.Op == lang.Bracket)
	if !plain {
		cost = r.node(lang.Max, pos, cost, r.integer(pos, 0))
	}
	return []*lang.Stmt{{Kind: lang.Tick, Pos: pos, Expr: cost}}
}
