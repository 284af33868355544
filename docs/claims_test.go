package docs

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surely/surely/internal/search/claim"
)

// block matches a claim in a page. The fence of one that must fail names the condition.
var block = regexp.MustCompile("(?s)```json(?: fails=(\\S+))?\n(.*?)```")

func TestClaimsInThePages(t *testing.T) {
	validate := validator(t)
	rules, err := filepath.Glob("rules/*.md")
	if err != nil || len(rules) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, page := range append(rules, "claims.md", "format.md", "format/witnesses.md") {
		text := string(read(t, page))
		claims := block.FindAllStringSubmatch(text, -1)
		if len(claims) == 0 || len(claims) != strings.Count(text, "```json") {
			t.Errorf("%s: found %d claims in %d blocks", page, len(claims), strings.Count(text, "```json"))
		}
		for _, claimed := range claims {
			fails, data := claimed[1], []byte(claimed[2])
			line := 1 + strings.Count(text[:strings.Index(text, claimed[0])], "\n")
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(page), line), func(t *testing.T) {
				if err := validate(data); err != nil {
					t.Error(err)
				}
				if strings.Contains(claimed[2], `"witnesses"`) {
					if err := check(data); err != nil {
						t.Error(err)
					}
					return
				}
				got, err := claim.Complete(t.Context(), data)
				if err != nil {
					t.Fatal(err)
				}
				if got.Fails != fails || (got.Certificate != nil) != (fails == "") {
					t.Fatalf("certified = %v, fails = %q, want %q: %s", got.Certificate != nil, got.Fails, fails, got.Cause)
				}
				if fails == "" {
					if err := validate(got.Certificate); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}
}

// The exponent is −1, so y is 1/2 and the loop never ends. A checker that misread it would take y ≥ 1.
func TestLimitOnConstantExponents(t *testing.T) {
	err := check([]byte(`{"format": "surely/1", "program": "real y; y := 2^(1 - 2 * (2^9000 / 2^9000)); while y < 1 do skip od",
		"invariants": {"loop1": "y >= 1"}, "proof": {"rule": "ranking", "h": "0", "epsilon": "1"}}`))
	if err == nil || !strings.Contains(err.Error(), "over the limit: a constant exponent") {
		t.Errorf("got %v, want the limit", err)
	}
}
