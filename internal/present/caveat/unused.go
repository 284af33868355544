package caveat

import "github.com/surely/surely/internal/kernel/proof"

// UncheckedHint marks a loop with an "invariant" hint, of which a valid certificate says nothing.
const UncheckedHint = "the hint is not checked; a proof states its own invariants"

// Mark returns what follows a parameter of a valid certificate, by whether its rule used it.
func Mark(used bool) string {
	if used {
		return ""
	}
	return " (not used, and not checked)"
}

// UsesDecay reports whether the rule of s reads its decay, which belongs to an overshoot.
func UsesDecay(s proof.Stage) bool { return s.Overshoot != "" }

// UsesGrowth reports whether the rule of f reads its growth, which belongs to a clock.
func UsesGrowth(f *proof.Refutation) bool { return f.Clock != "" }

// UsesChance reports whether t reads its p, which makes its times a variant.
func UsesChance(t *proof.Table) bool { return Constant(t.P).Sign() > 0 }

// UsedWindows returns the statements whose windows the stage with the given scope confines a draw
// to. The others are outside its target, or are enumerated, or cannot matter.
func UsedWindows(d *proof.Derivation, scope string) map[string]bool {
	used := map[string]bool{}
	for _, o := range d.Obligations {
		if o.Scope != scope || o.Condition != "V2" {
			continue
		}
		for _, outcome := range o.Edge.Outcomes {
			for _, sample := range outcome.Draws {
				used[o.Space.Symbols[sample].Node.Name] = true
			}
		}
	}
	return used
}
