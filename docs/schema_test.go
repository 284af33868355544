// Package docs holds the tests that keep the documentation of certificates true.
package docs

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search"
	"github.com/surely/surely/smt"
)

const schemaFile = "certificate.schema.json"

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// validator returns a function that checks a JSON text against the schema.
func validator(t *testing.T) func([]byte) error {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	return func(data []byte) error {
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
		if err != nil {
			return err
		}
		return schema.Validate(value)
	}
}

func TestSchemaAcceptsStoredFiles(t *testing.T) {
	validate := validator(t)
	for _, dir := range []string{"../corpus/claims", "../corpus/golden"} {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			count := 0
			err := filepath.WalkDir(dir, func(path string, _ os.DirEntry, err error) error {
				if filepath.Ext(path) == ".json" {
					count++
					if err := validate(read(t, path)); err != nil {
						t.Errorf("%s: %v", path, err)
					}
				}
				return err
			})
			if errors.Is(err, os.ErrNotExist) {
				t.Skipf("there is no %s", dir)
			}
			if err != nil || count == 0 {
				t.Fatalf("read %d files: %v", count, err)
			}
		})
	}
}

func TestSchemaAcceptsWhatTheSearchWrites(t *testing.T) {
	validate := validator(t)
	solver, err := smt.Open(smt.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = solver.Close() }()
	for _, name := range []string{
		"paper/symmetric-walk", "paper/geometric-walk", "paper/parabola", "paper/angelic", "paper/composed",
		"field/forty-heads", "field/normal-tail", "field/coupon-collector-nested", "field/queue-stable",
		"traps/bad-demon", "traps/upward-bias", "traps/wrong-parity",
	} {
		t.Run(name, func(t *testing.T) {
			program, err := lang.Parse(name, lang.Decode(read(t, "../corpus/programs/"+name+".prob")))
			if err != nil {
				t.Fatal(err)
			}
			result, err := search.Prove(t.Context(), program, search.Options{Solver: solver})
			if err != nil || result.Certificate == nil {
				t.Fatalf("no certificate: %v", err)
			}
			if err := validate(result.Certificate); err != nil {
				t.Error(err)
			}
		})
	}
}

// definition is the part of a schema that lists keys and rules.
type definition struct {
	Properties map[string]struct{ Enum []string }
	Defs       map[string]definition `json:"$defs"`
}

func definitions(t *testing.T) map[string]definition {
	t.Helper()
	var root definition
	if err := json.Unmarshal(read(t, schemaFile), &root); err != nil {
		t.Fatal(err)
	}
	root.Defs["document"] = definition{Properties: root.Properties}
	return root.Defs
}

func TestSchemaHasTheKeysOfTheDocument(t *testing.T) {
	defs := definitions(t)
	for name, typ := range map[string]reflect.Type{
		"document": reflect.TypeFor[proof.Document](), "stage": reflect.TypeFor[proof.Stage](),
		"refutation": reflect.TypeFor[proof.Refutation](), "height": reflect.TypeFor[proof.Height](), "leg": reflect.TypeFor[proof.Leg](),
		"witness": reflect.TypeFor[witness.Witness](), "term": reflect.TypeFor[witness.Term](), "table": reflect.TypeFor[proof.Table](),
	} {
		var want []string
		for field := range typ.Fields() {
			key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			want = append(want, key)
		}
		slices.Sort(want)
		if diff := cmp.Diff(want, slices.Sorted(maps.Keys(defs[name].Properties))); diff != "" {
			t.Errorf("keys of %s (-code +schema):\n%s", name, diff)
		}
	}
}

func check(data []byte) error {
	c, err := cert.Parse(data)
	if err == nil {
		_, err = cert.Check(c)
	}
	return err
}

func malformed(data []byte) bool {
	_, is := errors.AsType[*cert.FormatError](check(data))
	return is
}

// Each rule starts with all the keys that the checker takes, and then each key is added or removed.
func TestSchemaAndCheckerAgreeOnTheKeysOfEachRule(t *testing.T) {
	validate, defs := validator(t), definitions(t)
	values := map[string]string{
		"inner": `{}`, "windows": `{}`, "order": `1`, "edges": `["loop1"]`, "where": `"x > 0"`, "loop": `"loop1"`,
		"cuts": `[]`, "demons": `{}`, "set": `{}`, "start": `{}`, "path": `[]`, "functions": `[{"g": {"loop1": "x"}}]`,
		"chain": `["x"]`, "paths": `["loop"]`, "size": `{}`, "debt": `{}`, "states": `[]`,
	}
	for def, key := range map[string]string{"stage": "proof", "refutation": "refutation"} {
		keys := slices.DeleteFunc(slices.Sorted(maps.Keys(defs[def].Properties)), func(k string) bool { return k == "rule" })
		for _, rule := range defs[def].Properties["rule"].Enum {
			claim := func(given []string) []byte {
				text := `{"format": "surely/2", "program": "while x > 0 do skip od", "` + key + `": {"rule": "` + rule + `"`
				for _, k := range given {
					value := values[k]
					if value == "" {
						value = `"1"`
					} else if k == "functions" && rule == "repulsing" {
						value = `[{"g": {"loop1": "x"}, "drift": {}}]`
					}
					text += `, "` + k + `": ` + value
				}
				return []byte(text + "}}")
			}
			taken := slices.Clone(keys)
			for {
				err := check(claim(taken))
				fault, is := errors.AsType[*cert.FormatError](err)
				if !is {
					break
				}
				at := slices.Index(taken, strings.TrimPrefix(fault.Path, "$."+key+"."))
				if at < 0 {
					t.Fatalf("%s: %v", rule, err)
				}
				taken = slices.Delete(taken, at, at+1)
			}
			for _, k := range keys {
				toggled := slices.DeleteFunc(slices.Clone(taken), func(other string) bool { return other == k })
				if len(toggled) == len(taken) {
					toggled = append(toggled, k)
				}
				if data := claim(toggled); (validate(data) != nil) != malformed(data) {
					t.Errorf("the checker says malformed = %v, and the schema does not: %s", malformed(data), data)
				}
			}
		}
	}
}

func TestSchemaRejects(t *testing.T) {
	validate := validator(t)
	const head, stage = `{"format": "surely/1", "program": "while x > 0 do skip od"`, `{"rule": "progress", "h": 1}`
	if err := validate([]byte(head + `, "proof": ` + stage + `, "witnesses": {"a": {}}}`)); err != nil {
		t.Fatal(err)
	}
	for _, rest := range []string{
		`}`,
		`, "proof": ` + stage + `, "proofs": {}}`,
		`, "proof": ` + stage + `, "note": "a"}`,
		`, "proof": {"rule": "induction", "h": "x"}}`,
		`, "proof": {"rule": "progress", "h": ""}}`,
		`, "proofs": {"first": []}}`,
		`, "refutation": {"rule": "recurrent", "loop": "loop1"}, "potential": {}}`,
		`, "refutation": {"rule": "recurrent", "loop": "loop1", "path": [{"labels": "loop", "times": 0}]}}`,
		`, "proof": ` + stage + `, "witnesses": {"a": {"split": "x", "branches": [{}]}}}`,
		`, "proof": ` + stage + `, "witnesses": {"a": {"cases": 0, "sum": [{"coeff": "1"}]}}}`,
		`, "proof": ` + stage + `, "witnesses": {"a": {"sum": [{"facts": [0]}]}}}`,
	} {
		if validate([]byte(head+rest)) == nil {
			t.Errorf("the schema accepts %s", head+rest)
		}
	}
}
