package proof_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/rational"
)

const (
	walk    = "while x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od"
	walkMap = "'proof': {'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'}"
)

// derive takes the keys of a document other than the format and the program, with ' for ".
func derive(t *testing.T, program, claim string) (*proof.Derivation, error) {
	t.Helper()
	doc, err := proof.Decode(fmt.Appendf(nil, `{"format": "surely/1", "program": %q, %s}`, program, strings.ReplaceAll(claim, "'", `"`)))
	if err != nil {
		t.Fatal(err)
	}
	return proof.Derive(doc, &rational.Meter{Left: proof.MaxWork})
}

func TestMalformedClaims(t *testing.T) {
	const (
		ranking = "'proof': {'rule': 'lexicographic', 'h': 'x', 'epsilon': '1', "
		variant = "'proof': {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1', "
		trap    = "'refutation': {'rule': 'recurrent', 'loop': 'loop1'"
		stop    = "'refutation': {'rule': 'stopping', 'loop': 'loop1', "
		repulse = "'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'spread': '1', "
		g       = "'functions': [{'g': {'loop1': 'x'}}]"
	)
	for claim, want := range map[string]string{
		"'witnesses': {}":                                  "$.proof: the proof is missing",
		trap + "}, 'potential': {}":                        "$.proof: the proof is missing",
		walkMap + ", 'proofs': {}":                         `$.proofs: "proof" and "proofs" exclude`,
		"'proof': {'rule': 'induction'}":                   "$.proof.rule: unknown rule",
		"'proof': {'rule': 'recurrent'}":                   "$.proof.rule: unknown rule",
		"'proof': {'rule': 'progress'}":                    "$.proof.h: the rule needs this key",
		"'proof': {'rule': 'peel'}":                        "$.proof.where: the rule needs this key",
		ranking + "'zeta': '1'}":                           "$.proof.zeta: the rule does not take",
		ranking + "'where': 'x'}":                          "$.proof.where: ",
		ranking + "'decay': 'x'}":                          "$.proof.decay: expected a rational number",
		ranking + "'inner': {'loop1': 'x'}}":               `$.proof.inner.loop1: "loop1" is not a location`,
		ranking + "'edges': ['loop1.exit']}":               `$.proof.edges[0]: "loop1.exit" is not an edge`,
		ranking + "'edges': ['loop1', 'loop1']}":           `$.proof.edges[1]: "loop1" is not an edge`,
		variant + "'windows': {'stmt3': ['0', '1']}}":      "$.proof.windows.stmt3: a window belongs to a draw",
		variant + "'windows': {'stmt2': ['0']}}":           "$.proof.windows.stmt2: a window belongs to a draw",
		"'proofs': {'loop2': []}":                          `$.proofs.loop2: "loop2" is not a location`,
		"'proofs': {'loop1': [{'rule': 'progress'}]}":      "$.proofs.loop1[0].h: the rule needs",
		walkMap + ", 'cuts': ['stmt9']":                    "$.cuts[0]: the program has no statement",
		walkMap + ", 'cuts': ['loop1']":                    "$.cuts[0]: the program has no statement",
		walkMap + ", 'angels': {'stmt9': 'true'}":          "$.angels.stmt9: this statement is not a choice",
		walkMap + ", 'invariants': {'start': 'false'}":     `$.invariants.start: "start" is not a location`,
		walkMap + ", 'invariants': {'loop1': '_2 > 0'}":    "$.invariants.loop1: the program has no variable _2",
		walkMap + ", 'potential': {'end': '-1'}":           `$.potential.end: "end" is not a location`,
		"'refutation': {'rule': 'recurrent', 'loop': 'x'}": `$.refutation.loop: "x" is not a location`,
		trap + ", 'start': {'z': '1'}}":                    "$.refutation.start.z: the program has no such variable",
		trap + ", 'start': {'x': 'r'}}":                    "$.refutation.start.x: expected a rational number",
		trap + ", 'path': [{'labels': 'loop'}]}":           "$.refutation.path[0]: a leg needs",
		trap + ", 'path': [{'labels': ' ', 'times': 9}]}":  "$.refutation.path[0]: a leg needs",
		trap + ", " + g + "}":                              "$.refutation.functions: the rule does not take",
		stop + "'spread': '1', 'functions': []}":           "$.refutation.functions: the rule needs a function",
		stop + "'spread': 'x', " + g + "}":                 "$.refutation.spread: expected a rational number",
		stop + "'spread': '1', 'clock': 'x', " + g + "}":   "$.refutation.clock: the rule does not take",
		repulse + g + "}":                                  "$.refutation.functions[0].drift: a repulsing function has a drift",
		repulse + "'functions': [{'g': {}, 'drift': {}}]}": "$.refutation.functions[0].g: g needs an expression",

		stop + "'spread': '1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {}}]}":       "$.refutation.functions[0].drift: a repulsing function has a drift",
		"'proof': {'rule': 'ranking', 'h': 'x', 'epsilon': '1', 'where': 'x > 5'}":       "$.proof.where: the rule does not take",
		"'proof': {'rule': 'progress', 'h': 'x', 'edges': ['stmt3']}, 'cuts': ['stmt3']": "$.proof.edges: the rule does not take",
	} {
		if _, err := derive(t, walk, claim); !errors.As(err, new(*proof.FormatError)) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", claim, err, want)
		}
	}
}

func TestNamesOfObligations(t *testing.T) {
	d, err := derive(t, "while x >= 1 do x := x + 1 od", `'proofs': {'loop1': [{'rule': 'peel', 'where': 'x = 1'}, {'rule': 'variant', 'h': '0', 'max': '0', 'p': '1'}]},
		'refutation': {'rule': 'repulsing', 'loop': 'loop1', 'spread': '1', 'functions': [{'g': {'loop1': 'x'}, 'drift': {}}, {'g': {'loop1': 'x'}, 'drift': {}}]}`)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, o := range d.Obligations {
		if slices.Contains(names, o.Name) {
			t.Errorf("two obligations are named %s", o.Name)
		}
		names = append(names, o.Name)
	}
	for _, name := range []string{"program invariant on start", "program defined on loop1.exit", "loop1.1 K1 on loop1", "loop1.2 V2 on loop1", "refutation N3 on loop1 #2", "refutation N0 on start"} {
		if !slices.Contains(names, name) {
			t.Errorf("%q is not among %q", name, names)
		}
	}
}

// A supermartingale map bounds the tail only where it accounts for every iteration of the program.
func TestNoTailBound(t *testing.T) {
	const stage = "{'rule': 'supermartingale', 'h': 'x + 1', 'delta': '1'"
	for name, c := range map[string]struct{ program, claim string }{
		"a second loop":          {walk + "; while y >= 1 do y := y - 1 od", "'proofs': {'loop1': [" + stage + "}], 'loop2': [{'rule': 'progress', 'h': 'y'}]}"},
		"a part of the loop":     {walk, "'proofs': {'loop1': [" + stage + ", 'where': 'x > 5'}, {'rule': 'progress', 'h': 'x'}]}"},
		"a second stage":         {walk, "'proofs': {'loop1': [{'rule': 'peel', 'where': 'x < 0'}, " + stage + "}]}"},
		"another edge":           {walk, "'cuts': ['stmt3'], 'proof': " + stage + ", 'edges': ['stmt3']}"},
		"a cut before the loop":  {"x := x + 100; " + walk, "'cuts': ['stmt1'], " + walkMap},
		"a start without a mean": {"r ~ geometric(1/2); x := 3^r; " + walk, walkMap},
		"a chosen start":         {"if * then x := 1 else x := 99 fi; " + walk, walkMap},
		"a progress function":    {walk, "'proof': {'rule': 'progress', 'h': 'x'}"},
		"a refutation":           {walk, "'refutation': {'rule': 'recurrent', 'loop': 'loop1'}"},
	} {
		d, err := derive(t, c.program, c.claim)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if bound, err := d.Tail(rational.Int(1_000_000), map[string]rational.Q{"x": rational.Int(1)}); !errors.Is(err, proof.ErrNoBound) {
			t.Errorf("%s: got the bound %s (error: %v)", name, bound, err)
		}
	}
}

// With z = h₀/(δ·√k) the bound is 2z − z², whatever ζ is.
func TestTailBoundOfAWalk(t *testing.T) {
	for _, claim := range []string{walkMap, strings.Replace(walkMap, "}", ", 'zeta': '100'}", 1)} {
		d, err := derive(t, walk, claim)
		if err != nil {
			t.Fatal(err)
		}
		got, err := d.Tail(rational.Int(10_000), map[string]rational.Q{"x": rational.Int(9)})
		if err != nil || got.String() != "19/100" {
			t.Errorf("%s: got %s (error: %v), want 19/100", claim, got, err)
		}
	}
}
