package docs

import (
	"fmt"
	"os"
	"os/exec"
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
	pages, err := filepath.Glob("rules/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, page := range append(pages, "claims.md") {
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

// The guide's transcripts read the examples, and write beside them.
func TestTranscriptsInTheGuideToClaims(t *testing.T) {
	bin, dir := t.TempDir(), t.TempDir()
	build := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "../cmd/synth", "../cmd/check")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../examples")); err != nil {
		t.Fatal(err)
	}
	blocks := transcript.FindAllStringSubmatch(string(read(t, "claims.md")), -1)
	if blocks == nil {
		t.Fatal("no transcripts")
	}
	for _, found := range blocks {
		for _, exchange := range strings.Split("\n"+found[1], "\n$ ")[1:] {
			command, want, _ := strings.Cut(exchange, "\n")
			compare(t, dir, bin, command, want)
		}
	}
}

func TestCertificateInTheSpecification(t *testing.T) {
	found := block.FindSubmatch(read(t, "format.md"))
	if found == nil {
		t.Fatal("format.md has no certificate")
	}
	if err := check(found[2]); err != nil {
		t.Error(err)
	}
	if err := validator(t)(found[2]); err != nil {
		t.Error(err)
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
