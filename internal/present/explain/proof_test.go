package explain

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search/claim"
)

// explained completes a claim, and returns the explanation of its certificate.
func explained(t *testing.T, claimed string) string {
	t.Helper()
	done, err := claim.Complete(t.Context(), []byte(claimed))
	if err != nil || done.Certificate == nil {
		t.Fatalf("cannot complete the claim: %v, %+v", err, done)
	}
	prog, err := lang.Parse("program", done.Checked.Program)
	if err != nil {
		t.Fatal(err)
	}
	var text Text
	if err := text.Proof(done.Certificate, done.Checked, prog); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// parameters yields the expressions in a claim that an explanation must show. A tail gets one
// line, and labels and states are put into words.
func parameters(value any, yield func(string)) {
	switch v := value.(type) {
	case string:
		yield(Canonical(v))
	case []any:
		for _, item := range v {
			parameters(item, yield)
		}
	case map[string]any:
		const skipped = " format program tails paths path states start edges cuts angels demons "
		for key, item := range v {
			if !strings.Contains(skipped, " "+key+" ") {
				parameters(item, yield)
			}
		}
	}
}

func TestEveryClaimOfTheManualIsExplainedInFull(t *testing.T) {
	pages, err := filepath.Glob("../../../docs/rules/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages: ", err)
	}
	claims := regexp.MustCompile("(?s)```json\n(.*?)```")
	for _, name := range pages {
		page, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, found := range claims.FindAllSubmatch(page, -1) {
			var claimed map[string]any
			if err := json.Unmarshal(found[1], &claimed); err != nil {
				t.Fatal(err)
			}
			text := explained(t, string(found[1]))
			parameters(claimed, func(want string) {
				if !strings.Contains(text, want) {
					t.Errorf("%s: %q is missing from\n%s", name, want, text)
				}
			})
			if strings.Contains(text, idea("")) || strings.Contains(text, "cannot be shown") {
				t.Errorf("%s: a part is not explained:\n%s", name, text)
			}
		}
	}
}

func TestTheExplanationSays(t *testing.T) {
	const countdown = `"program": "x := 30; while x >= 1 do x := x - 1 od"`
	var rows []string
	for x := 1; x <= 30; x++ {
		rows = append(rows, fmt.Sprintf(`"loop1 x=%d": "%d"`, x, x))
	}
	for _, c := range []struct{ name, claim, want, never string }{
		{"a long table", countdown + `, "table": {"time": {` + strings.Join(rows, ",") + `}}`,
			"lists 30 states. Only those that a run can reach are checked. These are the first 8.",
			"x=22"},
		{"a row that no run reaches", `"program": "x := 1; while x != 0 do x := x - 1 od",
			"table": {"time": {"loop1 x=1": "1", "loop1 x=-1": "1"}}`,
			"Runs reach 1; the rest are not checked", "x=-1"},
		{"a state that no trap reaches", `"program": "x := 0; while x != 1 do x := 2 * x od",
			"refutation": {"rule": "table", "loop": "loop1", "states": ["loop1 x=0", "loop1 x=7"]}`,
			"Runs reach 1; the rest are not checked", "x=7"},
		{"an ε without a tail", `"program": "skip", "table": {"time": {}, "epsilon": "1/2"}`,
			"ε = 1/2 (not used, and not checked)", "column tail"},
		{"a p that is not positive", `"program": "skip", "table": {"time": {}, "p": "0"}`,
			"p = 0 (not used, and not checked)", "with probability p"},
		{"lucky paths", `"program": "while x = 0 do if y > 0 then x ~ bernoulli(1/2) ` +
			`else if prob(1/3) then x := 1 fi fi od",
			"proof": {"rule": "retry", "paths": ["loop then 1", "loop else then"], "p": "1/3"}`,
			`loop1 iterates; the test at line 2 gives "else"; the coin at line 5 gives "then"`,
			"loop else"},
		{"a tail", countdown + `, "proof": {"rule": "ranking", "h": "x", "epsilon": "1"},
			"tails": [{"rule": "geometric", "h": "30", "inner": {"loop1": "max(x, 0)"},
			"epsilon": "1/30"}], "invariants": {"loop1": "x <= 30"}`,
			"    ok  geometric: falls like (1 - ε)^k, with ε = 1/30\n", "M2"},
	} {
		text := explained(t, `{"format": "surely/2", `+c.claim+`}`)
		if !strings.Contains(text, c.want) || strings.Contains(text, c.never) {
			t.Errorf("%s: want %q and not %q in\n%s", c.name, c.want, c.never, text)
		}
	}
}
