package cert_test

import (
	"errors"
	"fmt"
	"log"
	"math/big"
	"os"
	"strings"

	"github.com/surely/surely/cert"
)

const countdown = `{"format": "surely/1",
 "program": "while x >= 1 do x := x - 1 od",
 "proof": {"rule": "ranking", "h": "x", "epsilon": "1"},
 "potential": {},
 "witnesses": {
   "loop1 R1 on loop1": {"sum": [{"coeff": "1", "facts": [0]}, {"coeff": "1", "facts": [1]}]},
   "loop1 R3 on loop1": {"sum": [{"coeff": "1", "facts": [0]}, {"coeff": "1", "facts": [1]}]}}}`

func ExampleParse() {
	_, err := cert.Parse([]byte(countdown))
	fmt.Println(err)
	_, err = cert.Parse([]byte(`{"format": "surely/9"}`))
	fmt.Println(err)
	// Output:
	// <nil>
	// $.format: unknown format version "surely/9"; this checker reads "surely/1" and "surely/2"
}

func ExampleCheck() {
	c, err := cert.Parse([]byte(countdown))
	if err != nil {
		log.Fatal(err)
	}
	result, err := cert.Check(c)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result.Program)
	fmt.Println("AST:", result.AST, "PAST:", result.PAST, "rules:", result.Rules)
	// Output:
	// while x >= 1 do
	//   x := x - 1
	// od
	// AST: yes PAST: yes rules: [ranking]
}

func ExampleResult_Tail() {
	data, err := os.ReadFile("../corpus/golden/symmetric-walk.json")
	if err != nil {
		log.Fatal(err)
	}
	c, err := cert.Parse(data)
	if err != nil {
		log.Fatal(err)
	}
	result, err := cert.Check(c)
	if err != nil {
		log.Fatal(err)
	}
	start := map[string]*big.Rat{"x": big.NewRat(10, 1)}
	bound, err := result.Tail(10_000, start)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("P(T >= 10000) <=", bound.FloatString(3))

	// The fair walk has no finite expected run time.
	_, err = result.Expected(start)
	fmt.Println(errors.Is(err, cert.ErrNoBound))
	// Output:
	// P(T >= 10000) <= 0.208
	// true
}

func ExampleFormatError() {
	_, err := cert.Parse([]byte(`{"format": "surely/1", "proof": {"h": "x", "h": "y"}}`))
	var malformed *cert.FormatError
	if errors.As(err, &malformed) {
		fmt.Println(malformed.Path)
		fmt.Println(malformed.Cause)
	}
	// Output:
	// $.proof.h
	// duplicate key (line 1)
}

func ExampleRejection() {
	c, err := cert.Parse([]byte(strings.Replace(countdown, "x - 1", "x + 1", 1)))
	if err != nil {
		log.Fatal(err)
	}
	_, err = cert.Check(c)
	var rejection *cert.Rejection
	if errors.As(err, &rejection) {
		fmt.Println(rejection.Rule, rejection.Condition, "at line", rejection.Line)
		fmt.Println(rejection.Path)
	}
	// Output:
	// ranking R2 at line 1
	// $.witnesses["loop1 R2 on loop1"]
}

func Example_claim() {
	c, err := cert.Parse([]byte(`{"format": "surely/1", "program": "while x >= 1 do x := x - 1 od",
		"proof": {"rule": "progress", "h": "x"}}`))
	if err != nil {
		log.Fatal(err)
	}
	_, err = cert.Check(c)
	fmt.Println(errors.Is(err, cert.ErrClaim))
	// Output: true
}
