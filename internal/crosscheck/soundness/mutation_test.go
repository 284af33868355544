package soundness_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

var (
	word = regexp.MustCompile(`[a-z_]+\d*|\d+|[<>!:]=|[-+*/<>=]`)
	// swaps gives the words that may take the place of a word.
	swaps = map[string]string{
		">=": "> <=", "<=": "< >=", ">": ">= <", "<": "<= >", "=": "!= >=", "!=": "= >", "+": "-", "-": "+", "*": "+ angel", "/": "*",
		"and": "or", "or": "and", "true": "false", "false": "true", "min": "max", "max": "min", "real": "int", "angel": "*", "demon": "angel",
		"x": "y 0", "y": "x 0", "r": "1", "n": "0", "k": "0", "then": "else", "else": "then", "loop": "exit", "exit": "loop",
		"loop1": "loop2", "loop2": "loop1", "stmt3": "stmt2", "stmt4": "stmt3",
		"normal": "laplace moments", "uniform": "normal", "two_sided_geometric": "geometric", "bernoulli": "geometric",
		"ranking": "lexicographic", "lexicographic": "ranking", "recurrent": "stopping", "repulsing": "stopping", "stopping": "barrier repulsing", "barrier": "stopping",
		"lamperti": "stopping", "chernoff": "geometric", "geometric": "chernoff ranking", "exp": "ln", "ln": "sqrt exp", "sqrt": "ln",
	}
)

// textMutants returns text with one word changed, in each way.
func textMutants(text string) (mutants []string) {
	for _, at := range word.FindAllStringIndex(text, -1) {
		others := strings.Fields(swaps[text[at[0]:at[1]]])
		if n, err := strconv.Atoi(text[at[0]:at[1]]); err == nil {
			others = []string{strconv.Itoa(n + 1), strconv.Itoa(n - 1)}
		}
		for _, other := range others {
			mutants = append(mutants, text[:at[0]]+other+text[at[1]:])
		}
	}
	return append(mutants, "-("+text+")", "("+text+")/2")
}

// mutate calls visit with each variant of a JSON value in which one thing is changed or left out.
func mutate(value json.RawMessage, visit func(json.RawMessage)) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	var text string
	switch {
	case json.Unmarshal(value, &object) == nil:
		for _, key := range slices.Sorted(maps.Keys(object)) {
			changed := maps.Clone(object)
			mutate(object[key], func(v json.RawMessage) {
				changed[key] = v
				visit(must(json.Marshal(changed)))
			})
			delete(changed, key)
			visit(must(json.Marshal(changed)))
		}
	case json.Unmarshal(value, &list) == nil:
		for i := range list {
			mutate(list[i], func(v json.RawMessage) { visit(must(json.Marshal(slices.Replace(slices.Clone(list), i, i+1, v)))) })
			visit(must(json.Marshal(slices.Delete(slices.Clone(list), i, i+1))))
			visit(must(json.Marshal(append(slices.Clone(list), list[i]))))
		}
	case json.Unmarshal(value, &text) == nil:
		for _, mutant := range textMutants(text) {
			visit(must(json.Marshal(mutant)))
		}
	default:
		n := must(strconv.Atoi(string(value)))
		visit(must(json.Marshal(n + 1)))
		visit(must(json.Marshal(n - 1)))
	}
}

// forge returns doc with witnesses, if a short search finds them all. The old witnesses alone
// would give away nearly every mutant, whether or not the checker demands the right things.
func forge(ctx context.Context, doc proof.Document) []byte {
	d, err := proof.Derive(&doc, &rational.Meter{Left: proof.MaxWork})
	if err != nil {
		return nil
	}
	doc.Witnesses = map[string]*witness.Witness{}
	for _, o := range d.Obligations {
		if o.Formula.IsFalse() {
			continue
		}
		finder := oracle.New(ctx, o.Space)
		if finder.Within(30_000, func() { doc.Witnesses[o.Name] = finder.Refute(o.Formula) }); doc.Witnesses[o.Name] == nil {
			return nil
		}
	}
	return seal.Encode(&doc)
}

// judge returns an error if data is accepted and the second interpreter finds it false.
func judge(data []byte, count tally) (accepted bool, err error) {
	result, err := check(data)
	if err != nil {
		if !errors.As(err, new(*cert.Rejection)) && !errors.As(err, new(*cert.FormatError)) && !errors.Is(err, cert.ErrClaim) {
			return false, fmt.Errorf("an error of no documented type: %w", err)
		}
		return false, nil
	}
	doc := must(proof.Decode(data))
	if err := newModel(doc).verify(count); err != nil {
		return true, err
	}
	starts := startsOf(must(lang.Parse("", doc.Program)))
	return true, againstChain(doc, result, starts[:min(len(starts), 2)], 60, count)
}

var mutants = flag.Int("mutants", 100, "how many mutants to try of each golden certificate; 0 for all")

// sampleMutants returns some of the mutants of a JSON value, which -seed picks.
func sampleMutants(value json.RawMessage, most int) (sample []json.RawMessage) {
	mutate(value, func(mutant json.RawMessage) { sample = append(sample, mutant) })
	if most == 0 || len(sample) <= most {
		return sample
	}
	rng := rand.New(rand.NewPCG(uint64(*seed), uint64(len(value))))
	rng.Shuffle(len(sample), func(i, j int) { sample[i], sample[j] = sample[j], sample[i] })
	return sample[:most]
}

func TestMutantsOfClaimsAreRejectedOrTrue(t *testing.T) {
	t.Parallel()
	var lock sync.Mutex
	total := tally{}
	t.Cleanup(func() {
		t.Log(total)
		conditions := "defined invariant constants D2 D3.1 D3.2 D4 L2 L3 R1 R2 R3 V1 V2 G1 G2 K1 N1 N2 N3 N4 N5 " +
			"steady R4 M1 M2 F1 F2 Y1 B1 B2 B3 C1 C2 W1 W2 Q1 Q2 S1 S2 S3 S4 cost tail demon"
		if missing := total.missing(strings.Fields(conditions + " accepted forged rejected yes no expected forever")...); len(missing) > 0 && total["files"] == len(goldens(t)) {
			t.Errorf("never seen: %q", missing)
		}
	})
	for name, data := range goldens(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			count, claim := tally{"files": 1}, must(proof.Decode(data))
			if accepted, err := judge(data, tally{}); !accepted || err != nil {
				t.Fatalf("the original is accepted: %v; error: %v", accepted, err)
			}
			witnesses := claim.Witnesses
			claim.Witnesses = nil
			for _, mutant := range sampleMutants(seal.Encode(claim), *mutants) {
				doc, err := proof.Decode(mutant)
				if err != nil {
					count["rejected"]++
					continue
				}
				doc.Witnesses = witnesses
				fate, data := "accepted", seal.Encode(doc)
				accepted, err := judge(data, count)
				if !accepted && err == nil {
					fate, data = "forged", forge(t.Context(), *doc)
					accepted, err = judge(data, count)
				}
				if !accepted {
					fate = "rejected"
				}
				if count[fate]++; err != nil {
					t.Errorf("%v\n%s", err, data)
				}
			}
			lock.Lock()
			defer lock.Unlock()
			total.add(count)
		})
	}
}

// With the claim unchanged the verdict is true whatever is accepted. But a witness has no slack in
// its shape, so one that loses a branch, or all of itself, must be rejected.
func TestMutantsOfWitnesses(t *testing.T) {
	t.Parallel()
	count := tally{}
	for name, data := range goldens(t) {
		doc := must(proof.Decode(data))
		meter := &rational.Meter{Left: proof.MaxWork}
		for _, o := range must(proof.Derive(doc, meter)).Obligations {
			original := doc.Witnesses[o.Name]
			if original == nil {
				continue
			}
			state := witness.State{Space: o.Space}.Assume(o.Space.Defined(o.Formula))
			mutate(must(json.Marshal(original)), func(mutant json.RawMessage) {
				var w *witness.Witness
				if err := json.Unmarshal(mutant, &w); err != nil {
					t.Fatal(err)
				}
				if meter.Left = proof.MaxWork; witness.Check(state, w) != nil {
					count["rejected"]++
				} else if count["accepted"]++; leaves(w) != leaves(original) || !addsUp(state, w) {
					t.Errorf("%s: %s takes the witness %s", name, o.Name, mutant)
				}
			})
			delete(doc.Witnesses, o.Name)
			if _, err := check(seal.Encode(doc)); !errors.As(err, new(*cert.Rejection)) {
				t.Errorf("%s without %s: %v", name, o.Name, err)
			}
			doc.Witnesses[o.Name] = original
		}
	}
	if t.Log(count); len(count) != 2 {
		t.Errorf("the mutants were not of both kinds: %v", count)
	}
}

func leaves(w *witness.Witness) (n int) {
	for _, branch := range w.Branches {
		n += leaves(branch)
	}
	return max(n, 1)
}

// The model must be able to fail: each of these edits makes a condition of a golden certificate false.
func TestTheModelFindsFalseClaims(t *testing.T) {
	files := goldens(t)
	for _, c := range []struct{ file, from, to, fails string }{
		{"no-loop", "x + 1", "x - 1", "defined"},
		{"nested-fee", `"n >= 1"`, `"n >= 2"`, "invariant"},
		{"sqrt-walk", "-1: 1/2, 1: 1/2", "-1: 1/3, 1: 2/3", "D3.1"},
		{"sqrt-walk", "x := x + r * floor(sqrt(x))", "skip", "D3.2"},
		{"skewed-progress", `"h": "x"`, `"h": "x - 1"`, "L2"},
		{"skewed-progress", "-2:", "-1:", "L3"},
		{"overshoot-finite", "x >= 0", "x >= -1", "R1"},
		{"overshoot-finite", "-3:", "-2:", "R2"},
		{"overshoot-finite", `"5"`, `"4"`, "R3"},
		{"escape", `"max": "0"`, `"max": "-1"`, "V1"},
		{"escape", `"p": "1/2"`, `"p": "2/3"`, "V2"},
		{"logarithmic", "8 * x", "2 * x", "G2"},
		{"peel", "first := 0", "first := 1", "K1"},
		{"rare-trap", "while x >= 1", "while x != 5", "N1"},
		{"rare-trap", "x < 4", "x < 5", "N2"},
		{"quadrant", "y + 1", "y - 1", "N3"},
		{"barrier", `"spread": "4"`, `"spread": "3"`, "N4"},
		{"clock", `"growth": "3"`, `"growth": "2"`, "N5"},
		{"v2-cost", "tick(x)", "tick(x - 2)", "defined"},
		{"v2-steady-variant", `"p": "1/x"`, `"p": "x/10^9"`, "steady"},
		{"v2-steady-variant", `"max": "x - 1"`, `"max": "99 - x"`, "steady"},
		{"v2-ln", "1/20", "1/18", "R2"},
		{"v2-rise", "y + 3", "y + 4", "R4"},
		{"v2-coupons", `"h": "k"`, `"h": "k/2"`, "M1"},
		{"v2-coupons", `"1/n"`, `"2/n"`, "M2"},
		{"v2-multiphase", "z + 1", "z", "F1"},
		{"v2-multiphase-noise", `"16"`, `"2"`, "F1"},
		{"v2-multiphase", `"x - 1"`, `"x - 2"`, "F2"},
		{"v2-retry-paths", "1/9", "1/8", "Y1"},
		{"v2-wald", "1/4", "1/3", "Y1"},
		{"v2-bennett", "10/9 * n", "n", "B1"},
		{"v2-bennett", `"1/9"`, `"1/10"`, "B2"},
		{"v2-bennett", `"rise": "1"`, `"rise": "9/10"`, "B2"},
		{"v2-bennett", "10/9 * n", "10/9 * n - 2", "B3"},
		{"v2-chernoff", `"h": "x - 1"`, `"h": "x - 2"`, "C1"},
		{"v2-chernoff", "4/9", "1/2", "C2"},
		{"v2-diffusion", "max(x, 0)", "x", "W1"},
		{"v2-diffusion", `"1/2"`, `"2/3"`, "W2"},
		{"v2-cost-rise", `"h": "0"`, `"h": "-1"`, "Q1"},
		{"v2-cost", "tick(2)", "tick(3)", "Q2"},
		{"v2-lamperti", "2 * x + 2", "4 * x + 2", "N3"},
		{"v2-lamperti", `"margin": "1/2"`, `"margin": "1/3"`, "N4"},
		{"v2-size", `"spread": "2"`, `"spread": "1"`, "N4"},
		{"v2-petersburg", "c := 0", "c := -1", "S1"},
		{"v2-petersburg", "x := 2 * x", "x := x", "S2"},
		{"v2-petersburg", "x := x - 1", "x := x - 2", "S3"},
		{"v2-petersburg", "x / 2", "x", "S4"},
	} {
		doc := must(proof.Decode(files[c.file+".json"]))
		doc.Program = must(lang.Parse("", doc.Program)).String()
		text := strings.Replace(string(seal.Encode(doc)), c.from, c.to, 1)
		if err := newModel(must(proof.Decode([]byte(text)))).verify(tally{}); err == nil || !strings.HasPrefix(err.Error(), c.fails+" ") {
			t.Errorf("%s with %s: got %v, want %s", c.file, c.to, err, c.fails)
		}
	}
}

// addsUp confirms each sum of w by putting in numbers: it has one value, not above 0, at several points.
func addsUp(s witness.State, w *witness.Witness) bool {
	var assumed []step.Formula
	if w.Cases != nil {
		assumed = s.Cases[*w.Cases].Args
	} else if w.Split != "" {
		p := s.Space.Value(must(lang.ParseExpr(w.Split, false)), nil)
		assumed = []step.Formula{s.Space.AtMost(nil, p), s.Space.Below(p, nil)}
	}
	for i, f := range assumed {
		if !addsUp(s.Assume(f), w.Branches[i]) {
			return false
		}
	}
	values := map[string]bool{}
	for round := range 3 {
		at, sum := interp.State{}, new(big.Rat)
		for i, sym := range s.Space.Symbols {
			at[sym.Name] = big.NewRat(int64((i+2)*(i+7*round+3)), 1)
		}
		for _, term := range w.Sum {
			product := fmt.Sprintf("(%s) * (%s)^2 * (%s)", term.Coeff, cmp.Or(term.Square, "1"), cmp.Or(term.Times, "1"))
			for _, i := range term.Facts {
				product += " * (" + s.Facts[i].Poly.Format(s.Space.Name) + ")"
			}
			sum.Add(sum, must(interp.Eval(must(lang.ParseExpr(product, false)), at)))
		}
		if values[sum.String()] = true; sum.Sign() > 0 {
			return false
		}
	}
	return len(values) == 1
}
