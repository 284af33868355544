package soundness_test

import (
	"flag"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/internal/search/seal"
	"github.com/surely/surely/rational"
)

var update = flag.Bool("update", false, "find new witnesses for the golden certificates that the checker rejects")

// The compatibility test of surely/1: what was valid stays valid, with the same verdicts.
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
		noteFields(reflect.ValueOf(must(proof.Decode(data))), used)
	}
	// The checker lists its rules when it meets an unknown one.
	for _, part := range []string{`"proof": {"rule": "?"}`, `"refutation": {"rule": "?"}`} {
		_, err := check([]byte(`{"format": "surely/1", "program": "while true do skip od", ` + part + `}`))
		_, list, found := strings.Cut(err.Error(), "the rules here are ")
		if !found {
			t.Fatalf("no list of rules in %q", err)
		}
		for name := range strings.SplitSeq(list, ", ") {
			if !used["the rule "+name] {
				t.Errorf("no golden certificate has the rule %s", name)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(used)) {
		if !used[name] {
			t.Errorf("no golden certificate has %s", name)
		}
	}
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
			if used[name] = used[name] || !value.IsZero(); field.Name == "Rule" {
				used["the rule "+value.String()] = true
			}
			noteFields(value, used)
		}
	default:
	}
}
