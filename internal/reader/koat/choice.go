package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

// maxOverlap is how many undecided guards may overlap another, and still be tested before the
// demon picks. Each of them doubles the tests.
const maxOverlap = 3

// choose returns the flow that applies an enabled move, or halts if there is none, given that the
// facts hold.
func (t *translator) choose(pos lang.Pos, moves []*move, known facts) *flow {
	t.pos = pos
	var sure, open []*move
	for _, m := range moves {
		switch {
		case !t.allows(known, m.guard):
		case t.ensures(known, m.guard):
			sure = append(sure, m)
		default:
			open = append(open, m)
		}
	}
	live := slices.Concat(sure, open)
	if len(live) == 0 {
		return jump(halt, pos)
	}
	if len(open) == 0 {
		return t.byDemon(live, known)
	}
	first := open[0]
	if a, ok := t.divider(open, known); ok {
		test := guard{{a}}
		yes := t.choose(first.pos, live, known.with(test))
		no := t.choose(first.pos, live, known.without(test))
		return branch(lang.IfCond, first.pos, t.condition(test), yes, no)
	}
	test := t.simplified(known, first.guard)
	if t.overlaps(open[1:], known.with(test)) > maxOverlap {
		return t.byDemon(live, known)
	}
	enabled := *first
	enabled.guard = always
	yes := t.choose(first.pos, slices.Concat(sure, []*move{&enabled}, open[1:]), known.with(test))
	no := t.choose(first.pos, slices.Concat(sure, open[1:]), known.without(test))
	return branch(lang.IfCond, first.pos, t.condition(test), yes, no)
}

// decides reports whether the facts settle if g holds.
func (t *translator) decides(known facts, g guard) bool {
	return !t.allows(known, g) || t.ensures(known, g)
}

// divider returns an undecided atom that the first move and another share, and on which every move
// takes a side. Testing it first copies no move.
func (t *translator) divider(moves []*move, known facts) (atom, bool) {
	for _, a := range moves[0].guard[0] {
		test := guard{{a}}
		if t.decides(known, test) {
			continue
		}
		sharing, against := 0, 0
		for _, m := range moves {
			if t.ensures(known.with(m.guard), test) {
				sharing++
			} else if !t.allows(known.with(m.guard), test) {
				against++
			} else {
				break
			}
		}
		if sharing > 1 && sharing+against == len(moves) {
			return a, true
		}
	}
	return atom{}, false
}

func (t *translator) overlaps(moves []*move, known facts) (count int) {
	for _, m := range moves {
		if !t.decides(known, m.guard) {
			count++
		}
	}
	return count
}

// byDemon lets the demon pick one of moves. The run ends if it picks one that is not enabled.
func (t *translator) byDemon(moves []*move, known facts) (f *flow) {
	for _, m := range slices.Backward(moves) {
		option := t.apply(m, known)
		if !t.ensures(known, m.guard) {
			option = t.provided(m.pos, t.simplified(known, m.guard), option)
		}
		if f == nil {
			f = option
		} else {
			f = branch(lang.IfDemon, m.pos, nil, option, f)
		}
	}
	return f
}

// provided returns the flow that goes on with f if g holds, and else halts.
func (t *translator) provided(pos lang.Pos, g guard, f *flow) *flow {
	return branch(lang.IfCond, pos, t.condition(g), f, jump(halt, pos))
}
