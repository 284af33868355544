package koat

import (
	"slices"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// maxTries bounds the cases of one question about guards. Past it, a test that could have been
// left out stays in the program.
const maxTries = 2000

// facts are guards that all hold. Their reasoning takes different forms for unrelated, so it may
// miss a contradiction, but it never invents one.
type facts []guard

func (f facts) with(g guard) facts { return slices.Concat(facts{g}, f) }

func (f facts) without(g guard) facts {
	var denials facts
	for _, atoms := range g {
		var denial guard
		for _, a := range atoms {
			denial = append(denial, conjunction{a.negated()})
		}
		denials = append(denials, denial)
	}
	return append(denials, f...)
}

// possible reports whether the facts may all hold.
func (t *translator) possible(f facts) bool {
	t.meter.Spend(len(f))
	var certain conjunction
	var cases facts
	for _, g := range f {
		if len(g) == 1 {
			certain = append(certain, g[0]...)
		} else {
			cases = append(cases, g)
		}
	}
	// The facts with the fewest cases come first, since they cut the others short.
	slices.SortStableFunc(cases, func(a, b guard) int { return len(a) - len(b) })
	tries := 0
	var extend func(chosen, more conjunction, rest facts) bool
	extend = func(chosen, more conjunction, rest facts) bool {
		chosen = append(chosen, more...)
		for i, a := range more {
			isRepeat := i > 0 && more[i-1].form == a.form
			if !isRepeat && !t.hasValue(a.form, chosen) {
				return false
			}
		}
		tries++
		if len(rest) == 0 || tries > maxTries {
			return true
		}
		fits := func(atoms conjunction) bool { return extend(chosen, atoms, rest[1:]) }
		return slices.ContainsFunc(rest[0], fits)
	}
	return extend(nil, certain, cases)
}

// hasValue reports whether some integer meets all the atoms about f.
func (t *translator) hasValue(f *form, atoms conjunction) bool {
	t.meter.Spend(1 + len(atoms))
	var low, high *rational.Q
	for i := range atoms {
		a := &atoms[i]
		if a.form != f || a.op == lang.Ne {
			continue
		}
		if a.op != lang.Le && (low == nil || a.bound.Cmp(*low) > 0) {
			low = &a.bound
		}
		if a.op != lang.Ge && (high == nil || a.bound.Cmp(*high) < 0) {
			high = &a.bound
		}
	}
	if low == nil || high == nil {
		return true
	}
	for value := *low; value.Cmp(*high) <= 0; value = value.Add(rational.Int(1)) {
		t.meter.Spend(len(atoms))
		excludes := func(a atom) bool {
			return a.form == f && a.op == lang.Ne && a.bound.Equal(value)
		}
		if !slices.ContainsFunc(atoms, excludes) {
			return true
		}
	}
	return false
}

func (t *translator) allows(f facts, g guard) bool  { return t.possible(f.with(g)) }
func (t *translator) ensures(f facts, g guard) bool { return !t.possible(f.without(g)) }

// simplified returns a short guard that agrees with g wherever the facts hold.
func (t *translator) simplified(f facts, g guard) guard {
	impossible := func(atoms conjunction) bool { return !t.allows(f, guard{atoms}) }
	g = slices.DeleteFunc(slices.Clone(g), impossible)
	if len(g) > 1 {
		if hull := (guard{t.hull(f, g)}); t.ensures(f.with(hull), g) {
			g = hull
		}
	}
	for i := range g {
		for j := len(g[i]) - 1; j >= 0; j-- {
			wider := slices.Concat(g[i][:j], g[i][j+1:])
			if t.ensures(f.with(guard{wider}), g) {
				g[i] = wider
			}
		}
	}
	for i := len(g) - 1; i >= 0; i-- {
		others := slices.Concat(g[:i], g[i+1:])
		if t.ensures(f.with(guard{g[i]}), others) {
			g = others
		}
	}
	return g
}

// hull returns the bounds among the atoms of g that hold in all of its cases.
func (t *translator) hull(f facts, g guard) (common conjunction) {
	for _, a := range slices.Concat(g...) {
		bounds := conjunction{a}
		if a.op == lang.Eq {
			bounds = conjunction{a, {a.form, lang.Ge, a.bound}, {a.form, lang.Le, a.bound}}
		}
		for _, bound := range bounds {
			isNew := !t.ensures(facts{{common}}, guard{{bound}})
			if isNew && t.ensures(f.with(g), guard{{bound}}) {
				common = append(common, bound)
			}
		}
	}
	return common
}
