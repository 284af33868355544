package finite

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/seal"
)

func session(t *testing.T, source string) *model.Session {
	t.Helper()
	prog, err := lang.Parse("test", source)
	if err != nil {
		t.Fatal(err)
	}
	return model.NewSession(t.Context(), prog, nil)
}

// certify returns the document for source and what the checker says of it, or nil.
func certify(t *testing.T, source string) (*proof.Document, *cert.Result) {
	t.Helper()
	s := session(t, source)
	answer := Decide(s, Thorough)
	if answer == nil {
		return nil, nil
	}
	known := proof.Document{Format: proof.Format, Program: s.Program.String()}
	sealed, checked, err := seal.Seal(t.Context(), answer.Document(known), nil)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return sealed.Doc, checked
}

func float(text string) float64 {
	r, _ := new(big.Rat).SetString(text)
	f, _ := r.Float64()
	return f
}

func streak(n int, p string) string {
	return fmt.Sprintf("x := 0; while x < %d do if prob(%s) then x := x + 1 else x := 0 fi od", n, p)
}

const (
	slowly = "if prob(1/4) then x := x - 1 fi"
	fair   = "if prob(1/2) then x := x - 1 else x := x + 1 fi"
)

func TestExactMeans(t *testing.T) {
	for _, c := range []struct{ want, source string }{
		{"2", "x := 1; while x mod 3 != 0 do x := x + 1 od"},
		{"39", "x := 1; while x > 0 and x < 40 do " + fair + " od"},
		{"0", "x := 0; while x > 0 do skip od"},
		{"299/2", "x ~ uniform_int(0, 299); while x > 0 do x := x - 1 od"},
		{"12", "x := 3; while x > 0 do if * then x := x - 1 else " + slowly + " fi od"},
		{"12", "x := 3; while x > 0 do if angel then skip else " + slowly + " fi od"},
		{"3", "x := 3; while x > 0 do if angel then x := x mod (x - x) else x := x - 1 fi od"},
		{"3", "x := 3; while x > 0 do if * then y := 1 fi; x := x - 1 od"},
		{"9", "x := 3; while x > 0 do y := x; while y > 0 do y := y - 1 od; x := x - 1 od"},
		{"3", "x := 5; while x > 0 do assume x != 3; x := x - 1 od"},
		{"16", "assume x >= 0 and y >= 0 and x + y <= 4; x := x + y; " +
			"while x > 0 do " + slowly + " od"},
		{"8", "assume n > 0; x := 2; while x > 0 do " + slowly + " od"},
		{"2305843009213693950", streak(60, "1/2")},
	} {
		if _, checked := certify(t, c.source); checked == nil || checked.Bound != c.want {
			t.Errorf("%s: got %+v, want the bound %s", c.source, checked, c.want)
		}
	}
}

func TestLongMeansAreRounded(t *testing.T) {
	for source, want := range map[string]float64{
		streak(40, "7/11"):  (math.Pow(11.0/7, 40) - 1) * 11 / 4,
		streak(900, "7/11"): (math.Pow(11.0/7, 900) - 1) * 11 / 4,
		// Elimination would fill the rows of this chain. It ends with the same chance everywhere.
		"x := 0; while x >= 0 do r ~ uniform_int(1, 4); x := (x * (2 * r + 1) + r * r) mod 1009; " +
			"if prob(10007/1000000007) then x := -1 fi od": 1000000007.0 / 10007,
	} {
		_, checked := certify(t, source)
		if got := float(checked.Bound); got < want*(1-1e-12) || got > 1.01*want {
			t.Errorf("%s: the bound is %g, and the mean %g", source, got, want)
		}
	}
}

func TestAVariantStandsInForHugeMeans(t *testing.T) {
	doc, checked := certify(t, streak(400, "1/1000"))
	if doc.Table.P != "1/1000" || checked.PAST != cert.Yes {
		t.Errorf("p = %q, PAST: %v", doc.Table.P, checked.PAST)
	}
}

func TestCosts(t *testing.T) {
	restarts := strings.Replace(streak(40, "7/11"), "x := 0 fi", "x := 0; tick(1) fi", 1)
	for source, want := range map[string]float64{
		"tick(5); x := 3; while x > 0 do tick(x); " + slowly + " od":                29,
		"x := 3; while x > 0 do if * then tick(2) else tick(1/2) fi; x := x - 1 od": 6,
		restarts: math.Pow(11.0/7, 40) - 1,
	} {
		_, checked := certify(t, source)
		if checked.Cost == "" {
			t.Fatalf("%s: no cost", source)
		}
		if got := float(checked.Cost); got < want*(1-1e-12) || got > 1.01*want {
			t.Errorf("%s: the cost is at most %g, and in truth %g", source, got, want)
		}
	}
}

func TestTailsFallAtNearlyTheTrueRate(t *testing.T) {
	for source, want := range map[string]float64{
		"x := 1; while x > 0 do " + slowly + " od":          0.25,
		"x := 1; while x > 0 and x < 40 do " + fair + " od": 1 - math.Cos(math.Pi/40),
		streak(2, "1/2"): 1 - (1+math.Sqrt(5))/4,
	} {
		doc, _ := certify(t, source)
		if got := float(doc.Table.Epsilon); got > want || got < 0.97*want {
			t.Errorf("%s: ε = %g, and the best is %g", source, got, want)
		}
	}
}

func TestTraps(t *testing.T) {
	for _, source := range []string{
		"x := 1; while x > 0 do x := 3 - x od",
		"x := 5; while x > 0 do if x = 2 then if * then x := 3 fi fi; x := x - 1 od",
		"x := 5; while x > 0 and x < 9 do " + fair + " od; while x > 0 do skip od",
		"x := 1; while x > 0 do y := 2; while y > 0 do y := y - 1 od od",
		"x := 1; while x > 0 do if angel then x := 1 else x := 2 fi od",
		"assume x >= 0 and x <= 9; while x != 0 do x := (x + 2) mod 10 od",
		"assume n > 7; x := 1; while x > 0 do if x = 2 then x := n fi od",
	} {
		if _, checked := certify(t, source); checked == nil || checked.AST != cert.No {
			t.Errorf("%s: got %+v", source, checked)
		}
	}
}

func TestOtherProgramsCostLittle(t *testing.T) {
	for source, most := range map[string]int{
		"while x > 0 do x := x - 1 od":                                   2,
		"assume x >= 0; while x > 0 do x := x - 1 od":                    2,
		"real x; x := 1; while x > 0 do x ~ normal(0, 1) od":             3,
		"x := 10; while x > 0 do " + fair + " od":                        100,
		"x := 1000000; while x > 0 do x := x - 1 od":                     800,
		"x := 9; y := 9; while x + y > 0 do y := y + 1; " + fair + " od": 100,
	} {
		s := session(t, source)
		if Decide(s, Glance) != nil {
			t.Errorf("%s is decided", source)
		}
		m, _ := s.Build(s.Program, concrete)
		_, starts := startsOf(m, Glance)
		if got := len(explore(m, starts, Glance).nodes); got > most {
			t.Errorf("%s: %d nodes, want at most %d", source, got, most)
		}
	}
}

// randomGame returns a program with both choosers, and its mean by value iteration.
func randomGame(rng *rand.Rand) (source string, mean float64) {
	const size, rounds = 6, 4000
	type tree struct {
		text  string
		value func([]float64) float64
	}
	var grow func(depth int) tree
	grow = func(depth int) tree {
		if depth == 0 {
			to := rng.IntN(size)
			return tree{fmt.Sprint("x := ", to), func(v []float64) float64 { return v[to] }}
		}
		a, b, kind := grow(depth-1), grow(rng.IntN(depth)), rng.IntN(4)
		test := []string{"*", "angel", "prob(1/2)", "prob(1/2)"}[kind]
		value := func(v []float64) float64 {
			p, q := a.value(v), b.value(v)
			return []float64{max(p, q), min(p, q), (p + q) / 2, (p + q) / 2}[kind]
		}
		return tree{fmt.Sprintf("if %s then %s else %s fi", test, a.text, b.text), value}
	}
	trees, body := make([]tree, size), "skip"
	for x := 1; x < size; x++ {
		trees[x] = grow(2 + rng.IntN(2))
		body = fmt.Sprintf("if x = %d then %s else %s fi", x, trees[x].text, body)
	}
	values := make([]float64, size)
	for range rounds {
		mean = values[1]
		for x := 1; x < size; x++ {
			values[x] = 1 + trees[x].value(values)
		}
	}
	if values[1]-mean > 1e-6 {
		mean = math.Inf(1)
	}
	return "x := 1; while x > 0 do " + body + " od", mean
}

func TestRandomGames(t *testing.T) {
	rng, seen := rand.New(rand.NewPCG(1, 2)), map[cert.Verdict]int{}
	for range 150 {
		source, mean := randomGame(rng)
		_, checked := certify(t, source)
		switch {
		case checked == nil && math.IsInf(mean, 1): // every path to a trap asks the angel
			continue
		case checked == nil:
			t.Fatalf("%s: undecided, with the mean %g", source, mean)
		case (checked.AST == cert.No) != math.IsInf(mean, 1):
			t.Errorf("%s: AST: %v, with the mean %g", source, checked.AST, mean)
		case checked.AST == cert.Yes && math.Abs(float(checked.Bound)-mean) > 1e-3:
			t.Errorf("%s: the bound is %s, and the mean %g", source, checked.Bound, mean)
		}
		seen[checked.AST]++
	}
	if seen[cert.Yes] < 20 || seen[cert.No] < 20 {
		t.Errorf("too few of a verdict: %v", seen)
	}
}
