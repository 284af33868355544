package cert_test

import (
	"encoding/json"
	"errors"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/crosscheck/interp"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/input"
)

func addGoldens(f *testing.F) {
	f.Helper()
	paths, err := filepath.Glob("../corpus/golden/*.json")
	if err != nil || len(paths) == 0 {
		f.Fatalf("no golden certificates: %v", err)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
}

func FuzzParse(f *testing.F) {
	addGoldens(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := cert.Parse(data)
		var malformed *cert.FormatError
		switch {
		case err == nil && !json.Valid([]byte(lang.Decode(data))):
			t.Error("this is not JSON")
		case err != nil && (!errors.As(err, &malformed) || !strings.HasPrefix(malformed.Path, "$")):
			t.Errorf("%T has no path: %v", err, err)
		case err != nil && strings.ContainsFunc(err.Error(), lang.Deceptive):
			t.Errorf("the message has a control character: %q", err)
		}
	})
}

func FuzzCheck(f *testing.F) {
	addGoldens(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		result, err := check(string(data))
		if err != nil {
			if !errors.As(err, new(*cert.FormatError)) && !errors.As(err, new(*cert.Rejection)) && !errors.Is(err, cert.ErrClaim) {
				t.Errorf("an error of no documented type: %v", err)
			}
			if strings.ContainsFunc(err.Error(), lang.Deceptive) {
				t.Errorf("the message has a control character: %q", err)
			}
			return
		}
		prog, err := lang.Parse("", result.Program)
		if err != nil || prog.String() != result.Program {
			t.Fatalf("the program that is shown does not read back (%v):\n%s", err, result.Program)
		}
		start := interp.State{}
		for _, name := range input.Variables(prog) {
			start[name] = big.NewRat(2, 1)
		}
		if bound, err := result.Tail(100, start); err == nil && (bound.Sign() < 0 || bound.Cmp(big.NewRat(1, 1)) > 0) {
			t.Errorf("the tail bound is %s", bound)
		}
		if exact, err := interp.Solve(prog, start, 50); result.AST == cert.Yes && (errors.Is(err, interp.ErrUndefined) || err == nil && !exact.AST) {
			t.Errorf("the program is not AST from %s (error: %v)", start, err)
		}
	})
}
