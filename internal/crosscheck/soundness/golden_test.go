package soundness_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

var update = flag.Bool("update", false,
	"find new witnesses for golden certificates that the checker rejects, and record the bounds of new ones")

// The compatibility test of the format: what was valid stays valid, with the same verdicts.
func TestGoldenCertificates(t *testing.T) {
	t.Setenv("PATH", "") // no solver
	want, got := map[string]string{}, map[string]string{}
	for _, line := range slices.Collect(strings.Lines(string(must(os.ReadFile(goldenDir + "/expected.tsv")))))[1:] {
		fields := strings.Fields(line)
		want[fields[0]] = strings.ReplaceAll(strings.Join(fields[1:], " "), "-", "unknown")
	}
	for name, data := range goldens(t) {
		result, err := check(data)
		if err != nil && *update {
			data = withNewWitnesses(t, name, data)
			if result, err = check(data); err == nil {
				err = os.WriteFile(filepath.Join(goldenDir, name), data, 0o644)
			}
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
			delete(want, name)
			continue
		}
		got[name] = string(result.AST) + " " + string(result.PAST)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-expected.tsv +checked:\n%s", diff)
	}
}

// withNewWitnesses changes nothing else, whatever claim.Complete adds to a claim.
func withNewWitnesses(t *testing.T, name string, data []byte) []byte {
	t.Helper()
	done := must(claim.Complete(t.Context(), data))
	if done.Certificate == nil {
		t.Errorf("%s cannot be completed: %s %s", name, done.Fails, done.Cause)
		return data
	}
	doc, found := must(proof.Decode(data)), must(proof.Decode(done.Certificate)).Witnesses
	doc.Witnesses = map[string]*witness.Witness{}
	for _, o := range must(proof.Derive(doc, &rational.Meter{Left: proof.MaxWork})).Obligations {
		if !o.Formula.IsFalse() {
			doc.Witnesses[o.Name] = found[o.Name]
		}
	}
	return seal.Encode(doc)
}

func TestGoldensUseEveryRuleAndField(t *testing.T) {
	used := map[string]bool{}
	for _, data := range goldens(t) {
		doc := must(proof.Decode(data))
		noteFields(reflect.ValueOf(doc), used)
		noteRules(doc, used)
		noteLanguage(must(lang.Parse("", doc.Program)), used)
	}
	// The checker lists its rules when it meets an unknown one.
	const proved = `"proof": {"rule": "ranking", "h": "0", "epsilon": "1"}, `
	for key, part := range map[string]string{
		"proof":      `"proof": {"rule": "?"}`,
		"refutation": `"refutation": {"rule": "?"}`,
		"tails":      proved + `"tails": [{"rule": "?"}]`,
		"cost":       proved + `"cost": {"rule": "?"}`,
	} {
		const head = `{"format": "surely/2", "program": "while false do skip od", "witnesses": {}, `
		_, err := check([]byte(head + part + `}`))
		_, list, found := strings.Cut(err.Error(), "the rules here are ")
		if !found {
			t.Fatalf("no list of rules in %q", err)
		}
		for name := range strings.SplitSeq(list, ", ") {
			if !used[name+" in "+key] {
				t.Errorf("no golden certificate has the rule %s in %q", name, key)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(used)) {
		if !used[name] {
			t.Errorf("no golden certificate has %s", name)
		}
	}
}

// noteRules records each rule of doc with its key, since one name may serve under two.
func noteRules(doc *proof.Document, used map[string]bool) {
	for _, stages := range doc.Stages() {
		for _, s := range stages {
			used[s.Rule+" in proof"] = true
		}
	}
	for _, s := range doc.Tails {
		used[s.Rule+" in tails"] = true
	}
	if doc.Cost != nil {
		used[doc.Cost.Rule+" in cost"] = true
	}
	if doc.Refutation != nil {
		used[doc.Refutation.Rule+" in refutation"] = true
	}
}

// noteLanguage records, for each kind of statement and of irrational value, whether it ever occurs.
func noteLanguage(prog *lang.Program, used map[string]bool) {
	note := func(name string, occurs bool) { used[name] = used[name] || occurs }
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		for kind := lang.Skip; kind <= lang.While; kind++ {
			note(fmt.Sprint("a statement of lang.Kind ", kind), s.Kind == kind)
		}
		note("rayleigh", s.Dist == "rayleigh")
		s.Expr.Walk(func(e *lang.Expr) {
			note("exp", e.Op == lang.Exp)
			note("ln", e.Op == lang.Ln)
			note("sqrt", e.Op == lang.Sqrt)
		})
	})
}

// noteFields records, for each field of each struct below v, whether it is ever set.
func noteFields(v reflect.Value, used map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		noteFields(v.Elem(), used)
	case reflect.Map, reflect.Slice:
		for _, element := range v.Seq2() {
			noteFields(element, used)
		}
	case reflect.Struct:
		for field, value := range v.Fields() {
			name := v.Type().Name() + "." + field.Name
			used[name] = used[name] || !value.IsZero()
			noteFields(value, used)
		}
	default:
	}
}
