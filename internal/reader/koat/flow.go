package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
)

const (
	// halt is the target of a jump that ends the run. No location has this name.
	halt = ""
	// maxCopied is how many statements may be copied, over all copies, to spare a variable that
	// remembers where the run goes next.
	maxCopied = 24
	// nodeWork is the work of making a node of the program. It keeps their memory within bounds.
	nodeWork = 50
)

// flow is a program under construction, all of whose jumps come last. It runs its block, and then
// either tests and goes on with one of two flows, or jumps to a location.
type flow struct {
	block   []*lang.Stmt
	pos     lang.Pos
	kind    lang.Kind // of the test
	test    *lang.Expr
	yes, no *flow // nil in a jump
	to      string
	known   conjunction // what holds at a jump
}

func jump(to string, pos lang.Pos) *flow { return &flow{to: to, pos: pos} }

func branch(kind lang.Kind, pos lang.Pos, test *lang.Expr, yes, no *flow) *flow {
	return &flow{kind: kind, pos: pos, test: test, yes: yes, no: no}
}

// dispatch goes on with cases[i] if the variable name is first + i.
func dispatch(name string, first int, cases []*flow) *flow {
	f := cases[len(cases)-1]
	for i, each := range slices.Backward(cases[:len(cases)-1]) {
		f = branch(lang.IfCond, each.pos, equals(name, first+i), each, f)
	}
	return f
}

func equals(name string, value int) *lang.Expr {
	return lang.Apply(lang.Eq, lang.Name(name), integer(value))
}

// after puts block in front of f, and returns f.
func (f *flow) after(block ...*lang.Stmt) *flow {
	f.block = slices.Concat(block, f.block)
	return f
}

func (f *flow) isJump() bool { return f.yes == nil }

// jumps returns the jumps of f, in the order of the text.
func (t *translator) jumps(f *flow) (list []*flow) {
	var visit func(*flow)
	visit = func(f *flow) {
		t.meter.Spend(1)
		if f.isJump() {
			list = append(list, f)
		} else {
			visit(f.yes)
			visit(f.no)
		}
	}
	visit(f)
	return list
}

// targets returns the locations to which f jumps, with halt among them.
func (t *translator) targets(f *flow) (list []string) {
	for _, j := range t.jumps(f) {
		list = append(list, j.to)
	}
	return distinct(list)
}

// knownAt returns what holds at all jumps of f to location, of which there is at least one.
func (t *translator) knownAt(f *flow, location string) facts {
	elsewhere := func(j *flow) bool { return j.to != location }
	arrivals := slices.DeleteFunc(t.jumps(f), elsewhere)
	common := slices.Clone(arrivals[0].known)
	for _, j := range arrivals[1:] {
		unsure := func(a atom) bool { return !t.ensures(facts{{j.known}}, guard{{a}}) }
		common = slices.DeleteFunc(common, unsure)
	}
	return facts{{common}}
}

// attach replaces the jumps of f to a location with next, which it takes over. Where they lie
// among jumps to other locations, it copies next if that is small, and else adds a variable.
func (t *translator) attach(f *flow, location string, next *flow) {
	f = t.meeting(f, location)
	parts, _, _ := t.parts(f, location)
	size, hasLoop := t.size(next)
	if copies := len(parts) - 1; copies > 0 && (hasLoop || copies*size > maxCopied) {
		t.gather(f, location)
		parts = []*flow{f.yes}
	}
	for _, part := range parts[1:] {
		t.continueWith(part, t.clone(next))
	}
	t.continueWith(parts[0], next)
}

// meeting returns the smallest part of f that has all its jumps to location, or nil.
func (t *translator) meeting(f *flow, location string) *flow {
	t.meter.Spend(1)
	if f.isJump() {
		if f.to == location {
			return f
		}
		return nil
	}
	yes, no := t.meeting(f.yes, location), t.meeting(f.no, location)
	switch {
	case yes == nil:
		return no
	case no == nil:
		return yes
	}
	return f
}

// parts returns the largest parts of f that jump to location and to no other. It also reports
// whether f jumps there, and whether it jumps elsewhere.
func (t *translator) parts(f *flow, location string) (list []*flow, there, elsewhere bool) {
	if f.isJump() {
		there, elsewhere = f.to == location, f.to != location
	} else {
		yes, yesThere, yesElsewhere := t.parts(f.yes, location)
		no, noThere, noElsewhere := t.parts(f.no, location)
		list = append(yes, no...)
		there, elsewhere = yesThere || noThere, yesElsewhere || noElsewhere
	}
	t.meter.Spend(1 + len(list))
	if there && !elsewhere {
		list = []*flow{f}
	}
	return list, there, elsewhere
}

// gather gives f one jump to each of its targets, with that to location as its first branch.
func (t *translator) gather(f *flow, location string) {
	const name = Helper + "next"
	targets := distinct(append([]string{location}, t.targets(f)...))
	var cases []*flow
	for _, to := range targets {
		cases = append(cases, jump(to, f.pos))
	}
	block := t.statements(f, func(j *flow) []*lang.Stmt {
		t.meter.Spend(len(targets))
		return []*lang.Stmt{set(j.pos, name, slices.Index(targets, j.to))}
	})
	*f = *dispatch(name, 0, cases).after(block...)
}

// continueWith makes next follow f, which jumps to one location only.
func (t *translator) continueWith(f, next *flow) {
	block := f.block
	if !f.isJump() {
		block = t.statements(f, fallThrough)
	}
	*f = *next
	f.block = append(block, next.block...)
}

// fallThrough is for a jump whose target follows it.
func fallThrough(*flow) []*lang.Stmt { return nil }

func (t *translator) clone(f *flow) *flow {
	t.meter.Spend(nodeWork + len(f.block))
	c := *f
	c.block = slices.Clone(f.block)
	if !f.isJump() {
		c.yes, c.no = t.clone(f.yes), t.clone(f.no)
	}
	return &c
}

// size counts the statements of f, but for its ticks.
func (t *translator) size(f *flow) (count int, hasLoop bool) {
	lang.Walk(f.block, func(s *lang.Stmt) {
		t.meter.Spend(1)
		if s.Kind != lang.Tick {
			count++
		}
		hasLoop = hasLoop || s.Kind == lang.While
	})
	if f.isJump() {
		return count, hasLoop
	}
	yes, yesLoop := t.size(f.yes)
	no, noLoop := t.size(f.no)
	return count + 1 + yes + no, hasLoop || yesLoop || noLoop
}

// statements returns f with what leave gives in place of each jump.
func (t *translator) statements(f *flow, leave func(jump *flow) []*lang.Stmt) []*lang.Stmt {
	t.meter.Spend(nodeWork + len(f.block))
	if f.isJump() {
		return slices.Concat(f.block, leave(f))
	}
	yes, no := t.statements(f.yes, leave), t.statements(f.no, leave)
	test := f.test
	if f.kind == lang.IfCond && len(yes) == 0 {
		test, yes, no = negated(test), no, yes
	}
	if len(yes) == 0 && len(no) == 0 {
		return slices.Clone(f.block)
	}
	choice := &lang.Stmt{Kind: f.kind, Pos: f.pos, Expr: test, Then: orSkip(f.pos, yes), Else: no}
	return slices.Concat(f.block, []*lang.Stmt{choice})
}

func orSkip(pos lang.Pos, block []*lang.Stmt) []*lang.Stmt {
	if len(block) == 0 {
		return []*lang.Stmt{{Kind: lang.Skip, Pos: pos}}
	}
	return block
}
