package report

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"html"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/internal/search/claim"
)

const (
	walk = `{"format": "surely/1", "program": "# A fair walk.\n\n\nwhile x >= 1 do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od",
		"proof": {"rule": "supermartingale", "h": "x + 1", "delta": "1", "zeta": "1"}}`
	countdown = `{"format": "surely/1", "program": "assume n = 7341 and m > n; x := n; while x >= 1 do x := x - 1 od",
		"proof": {"rule": "ranking", "h": "x", "epsilon": "1"}, "potential": {}}`
)

var quick = Options{Runs: 50, MaxSteps: 100}

func complete(t *testing.T, claimed string) []byte {
	t.Helper()
	done, err := claim.Complete(t.Context(), []byte(claimed))
	if err != nil || done.Certificate == nil {
		t.Fatalf("cannot complete the claim: %v, %+v", err, done)
	}
	return done.Certificate
}

func write(t *testing.T, certificate []byte, o Options) string {
	t.Helper()
	var out strings.Builder
	if err := Write(t.Context(), &out, certificate, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var (
	tag  = regexp.MustCompile(`<(/?\w+)[^>]*>`)
	cell = regexp.MustCompile(`</t[dh]>`)
)

// visible returns the words of a page.
func visible(page string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tag.ReplaceAllString(cell.ReplaceAllString(page, " "), ""))), " ")
}

func TestPageSays(t *testing.T) {
	at := func(name string, n int64) Options {
		return Options{At: map[string]*big.Rat{name: big.NewRat(n, 1)}, Runs: 50}
	}
	for _, c := range []struct {
		name, claim string
		options     Options
		want        []string
	}{
		{"tail bound", walk, at("x", 10), []string{
			"The program terminates almost surely", "From the start x = 10.", "10000 0.2079", "an illustration, not proof",
			"1 while x >= 1 do stmt1 loop1", "δ 1", "given x >= 1", "x + 1 >= 1", "Witness “loop1 D2 on loop1”", "50 runs with seed 0",
		}},
		{"chosen start", walk, quick, []string{"x = 10, where the report chose x"}},
		{"start that never enters the loop", walk, at("x", 0), []string{"1 0 0"}},
		{"narrow assumption", countdown, quick, []string{
			"n = 7341, where the report chose m, n", "E[T] <= n, which is O(n)",
			"The checker wrote it as max(n, 0).", "at most 7341.", "50 were cut off",
		}},
		{"partial start", countdown, at("m", 8000), []string{"m = 8000, n = 7341, where the report chose n from"}},
		{"no admitted start", strings.Replace(countdown, "m > n", "n < 0", 1), quick, []string{"found no start"}},
		{"no tail bound", `{"format": "surely/1", "program": "while x >= 1 do r ~ two_sided_geometric(1/2); x := x + r od", "proof": {"rule": "progress", "h": "x"}}`,
			quick, []string{"No tail bound is shown", "Simulated, not proof"}},
		{"angel", `{"format": "surely/1", "program": "x := 3; while x >= 1 do if angel then x := x - 1 else x := x + 9 fi od", "angels": {"stmt3": "true"},
			"proof": {"rule": "ranking", "h": "x", "epsilon": "1"}, "potential": {}}`,
			quick, []string{"stmt3 takes its first branch exactly when true", "mean length was 3.0", "The program has no inputs."}},
		{"refutation", `{"format": "surely/1", "program": "while x != 0 do if prob(2/3) then x := x - 2 fi od", "refutation": {"rule": "recurrent", "loop": "loop1",
			"set": {"loop1": "x <= -1"}, "start": {"x": "3"}, "path": [{"labels": "loop then", "times": 2}]}}`,
			quick, []string{"can run for ever", "Start from x = 3.", "loop then, 2 times", "at least 0.4444.", "x = 3, which is the refutation’s", "set at loop1 x <= -1"}},
		{"a run goes wrong", `{"format": "surely/1", "program": "x ~ bernoulli(1/2); y := floor(1 / x); while true do skip od",
			"refutation": {"rule": "recurrent", "loop": "loop1", "path": [{"labels": "1", "times": 1}]}}`,
			quick, []string{"No simulation is shown, because a run went wrong on line 2"}},
		{"arbitrary values", `{"format": "surely/2", "program": "x := 9; while x >= 1 do d := *; assume d >= 1 and d <= x; x := x - d od",
			"proof": {"rule": "ranking", "h": "x", "epsilon": "1"}}`,
			quick, []string{"d := *; stmt3", "assume d >= 1 and d <= x; stmt4", "the value that the demon picks for d", "the demon draws uniformly"}},
		{"a picked value on the path", `{"format": "surely/2", "program": "x := *; assume x > 50; while x > 0 do x := x + 1 od",
			"refutation": {"rule": "recurrent", "loop": "loop1", "set": {"loop1": "x > 0"}, "path": [{"labels": "51", "times": 1}]}}`,
			quick, []string{"can run for ever", "50 were cut off"}},
		{"a strategy for a value", `{"format": "surely/2", "program": "x := 20; while x > 15 do x := * od",
			"refutation": {"rule": "recurrent", "loop": "loop1", "set": {"loop1": "x > 15"}, "demons": {"stmt3": "x + 1"}}}`,
			quick, []string{"stmt3 picks x + 1 for x", "50 were cut off"}},
		{"functions", `{"format": "surely/2", "program": "real x, r; assume x > exp(2); while x >= 1 do r ~ rayleigh(1); x := x - 1 - min(r, 1) * [ln(x) > sqrt(2)] od",
			"proof": {"rule": "ranking", "h": "x + 1", "epsilon": "1"}}`,
			quick, []string{"From the start x = 10,", "the value drawn from rayleigh", "ln(x)", "sqrt(2)"}},
		{"no loop", `{"format": "surely/1", "program": "skip", "proofs": {}, "potential": {}}`, quick, []string{"E[T] <= 0"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := visible(write(t, complete(t, c.claim), c.options))
			for _, want := range c.want {
				if !strings.Contains(text, want) {
					t.Errorf("the page does not say %q:\n%s", want, text[strings.Index(text, "surely ·"):])
				}
			}
		})
	}
}

func TestAStrategyForAnArbitraryValueSteersTheRuns(t *testing.T) {
	text, err := newListing("real y;\nx := *;\ny := *\n")
	if err != nil {
		t.Fatal(err)
	}
	demons := map[string]string{"stmt1": "7/2", "stmt2": "x / 2"}
	if plays := text.plays(demons); len(plays) != 2 || plays[0].Var != "x" || plays[1].Var != "y" {
		t.Errorf("the plays are %v", plays)
	}
	steer(&proof.Document{Refutation: &proof.Refutation{Demons: demons}}, text)
	if got := text.program.String(); got != "real y;\nx := floor(7/2);\ny := x/2\n" {
		t.Errorf("the runs follow\n%s", got)
	}
}

func TestAPhoneGetsAPlotThatNeedNotShrink(t *testing.T) {
	const phone = 360
	page := write(t, complete(t, walk), quick)
	found := regexp.MustCompile(`<div class="narrow"><svg[^>]* viewBox="0 0 (\d+) `).FindStringSubmatch(page)
	if found == nil {
		t.Fatal("the page has no narrow plot")
	}
	if width, _ := strconv.Atoi(found[1]); width > phone {
		t.Errorf("the narrow plot is %d pixels wide", width)
	}
}

func TestOnlyATailThatFallsFastGetsALinearAxis(t *testing.T) {
	halving := func(k int64) *big.Rat { return big.NewRat(1, 1<<min(k, 60)) }
	markov := func(k int64) *big.Rat { return big.NewRat(1, k) }
	if got := new(runTime).reach(halving); got != (axis{end: 50}) {
		t.Errorf("an exponential tail gets %+v", got)
	}
	if got := new(runTime).reach(markov); got != (axis{decades: 2}) {
		t.Errorf("Markov's inequality gets %+v", got)
	}
}

func TestLinesAreThoseOfTheListing(t *testing.T) {
	if page := write(t, complete(t, walk), quick); !strings.Contains(page, `<a href="#L1" title="line 1">loop1</a>`) || strings.Contains(page, `href="#L4"`) {
		t.Error("loop1 must link to line 1, although it is on line 4 of the certificate's text")
	}
}

func TestEveryRuleHasItsOwnSection(t *testing.T) {
	pages, err := filepath.Glob("../../../docs/rules/*.md")
	if err != nil {
		t.Fatal(err)
	}
	claims := regexp.MustCompile("(?s)```json\n(.*?)```")
	heading := regexp.MustCompile(`(?s)<section>\s*<h2>([^<]*).*?<p class="explanation">([^.]*)`)
	settled := regexp.MustCompile("<summary>Witness|holds outright|by running the states")
	titles, explanations, rules := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, name := range pages {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, claimed := range claims.FindAllSubmatch(text, -1) {
			done, err := claim.Complete(t.Context(), claimed[1])
			if err != nil || done.Certificate == nil {
				continue // the tests of the documentation report this
			}
			page := write(t, done.Certificate, quick)
			got, want := len(settled.FindAllString(page, -1)), len(done.Checked.Conditions)
			if got != want {
				t.Errorf("%s: the page has %d conditions, want %d", name, got, want)
			}
			for _, c := range done.Checked.Conditions {
				rules[c.Rule] = true
				isTail := c.Rule == "geometric" && strings.HasPrefix(c.Scope, "tail")
				if isTail || c.Rule == "table" && c.Scope == "refutation" {
					rules["the other "+c.Rule] = true
				}
			}
			for _, section := range strings.Split(page, "</section>") {
				if found := heading.FindStringSubmatch(section); found != nil {
					title := strings.TrimSpace(found[1])
					if !titles[title] {
						explanations[found[2]] = true
					}
					titles[title] = true
				}
			}
		}
	}
	for _, rule := range slices.Concat(search.Rules, []string{"lexicographic", "peel"}) {
		if !rules[rule] {
			t.Errorf("no example uses %s", rule)
		}
	}
	blank := titles[""] || explanations[""]
	if blank || len(titles) != len(rules) || len(explanations) != len(rules) {
		t.Errorf("%d rules have %d titles and %d explanations", len(rules), len(titles), len(explanations))
	}
}

// Comments are the only free text in a valid certificate, but "<" and names can spell a tag.
func TestHostileTextStaysText(t *testing.T) {
	const comment = ` # </code></pre><script>alert(1)</script><img src=x onerror=alert(1)> {{.}}`
	claim := func(variable, comment string) []byte {
		quote := func(text string) string {
			data, err := json.Marshal(strings.ReplaceAll(text, "V", variable) + comment)
			if err != nil {
				t.Fatal(err)
			}
			return string(data)
		}
		return complete(t, `{"format": "surely/1", "program": `+quote("while 0<V do V := V - 1 od")+`, "invariants": {"loop1": `+quote("0<V or V<1")+`},
			"proof": {"rule": "ranking", "h": `+quote("V")+`, "epsilon": `+quote("1")+`}, "potential": {}}`)
	}
	// A witness is shown as it is written, so it carries the comment onto the page.
	inWitness := func(certificate []byte, comment string) []byte {
		return regexp.MustCompile(`"coeff":`).ReplaceAllLiteral(certificate, []byte(`"square": "1`+comment+`", "coeff":`))
	}
	tags := func(page string) (names []string) {
		for _, found := range tag.FindAllStringSubmatch(page, -1) {
			names = append(names, found[1])
		}
		return names
	}
	plain, hostile := write(t, inWitness(claim("x", ""), ""), quick), write(t, inWitness(claim("script", comment), comment), quick)
	if diff := cmp.Diff(tags(plain), tags(hostile)); diff != "" {
		t.Errorf("the text changed the markup:\n%s", diff)
	}
	if text := visible(hostile); !strings.Contains(text, "while 0 < script do") || !strings.Contains(text, "alert(1)") {
		t.Errorf("the text is not on the page:\n%s", text)
	}
	if outside := regexp.MustCompile(`<script|<link|<img|href="[^#]|url\(|@import`).FindString(hostile); outside != "" {
		t.Errorf("the page is not self-contained: %s", outside)
	}
}

func TestSeedDecidesThePage(t *testing.T) {
	certificate, other := complete(t, walk), quick
	other.Seed = 1
	drawing := regexp.MustCompile(`(?s)<svg.*</svg>`)
	first := write(t, certificate, quick)
	if write(t, certificate, quick) != first {
		t.Error("one seed gave two pages")
	}
	if drawing.FindString(write(t, certificate, other)) == drawing.FindString(first) {
		t.Error("two seeds gave one plot")
	}
}

func TestRefusals(t *testing.T) {
	valid := complete(t, walk)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	at := func(name string, value *big.Rat) Options { return Options{At: map[string]*big.Rat{name: value}} }
	for _, c := range []struct {
		ctx         context.Context
		certificate []byte
		options     Options
		want        string
	}{
		{t.Context(), []byte("{"), quick, "ends too early"},
		{t.Context(), []byte(walk), quick, cert.ErrClaim.Error()},
		{t.Context(), bytes.Replace(valid, []byte(`"x + 1"`), []byte(`"x"`), 1), quick, "D2"},
		{t.Context(), valid, at("y", big.NewRat(1, 1)), `no variable "y"`},
		{t.Context(), valid, at("x", big.NewRat(1, 2)), "x is an integer"},
		{t.Context(), valid, Options{Runs: -1}, "number of runs"},
		{t.Context(), complete(t, countdown), at("n", big.NewRat(1, 1)), "assume"},
		{t.Context(), complete(t, countdown), Options{At: map[string]*big.Rat{"n": big.NewRat(1, 1), "m": big.NewRat(2, 1)}}, "does not admit"},
		{cancelled, valid, quick, context.Canceled.Error()},
	} {
		var out bytes.Buffer
		if err := Write(c.ctx, &out, c.certificate, c.options); err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("got %v and %d bytes, want an error with %q and none", err, out.Len(), c.want)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorIsReturned(t *testing.T) {
	if err := Write(t.Context(), fullDisk{}, complete(t, walk), quick); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
