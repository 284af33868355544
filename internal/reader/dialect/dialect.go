// Package dialect reads the languages of other tools into the native syntax tree.
//
// The readers are outside the trusted kernel: a certificate holds the native form of its program,
// and the checker parses that itself. docs/dialects.md gives the meaning of each construct.
package dialect

import (
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/reader/surface"
)

const (
	native   = "native"
	amber    = "amber"
	pastry   = "pastry"
	probably = "probably"
	lexrsm   = "lexrsm"

	koatAny   = "koat"       // with draws as the text suggests
	koatAdded = "koat-added" // with draws that are added to their variables
	koatValue = "koat-value" // with draws that are values
)

// Names lists the languages that [Interpret] accepts.
var Names = []string{native, amber, pastry, probably, koatAny, koatAdded, koatValue, lexrsm}

// Reading is a program, with how it was read.
type Reading struct {
	Program  *lang.Program
	Language string   // one of Names
	Notes    []string // a sentence for each thing that the reader assumed or changed
}

// Interpret reads the program in data, which is written in the named language, or in the one that
// [Detect] finds if language is "". The program is valid, its text parses back to the same text,
// and its positions point into data. A mistake in data is a [*lang.Error].
func Interpret(file string, data []byte, language string) (Reading, error) {
	switch text := lang.Decode(data); language {
	case "":
		return recognise(file, text)
	case native:
		return parse(file, text)
	case amber, pastry, probably, koatAny, koatAdded, koatValue, lexrsm:
		return translate(file, text, language, options{})
	}
	known := strings.Join(Names, ", ")
	return Reading{}, fmt.Errorf("unknown language %.40q; the known ones are %s", language, known)
}

// Earlier yields the other readings that a certificate may hold of data, which [Interpret] has read
// in the named language: that without costs, and that of version 0.1.0, which also does not assume
// that the parameters of draws are in range.
func Earlier(file string, data []byte, language string) iter.Seq[Reading] {
	return func(yield func(Reading) bool) {
		if language == native {
			return
		}
		for _, how := range []options{{noCosts: true}, {noCosts: true, noRanges: true}} {
			reading, err := translate(file, lang.Decode(data), language, how)
			if err == nil && !yield(reading) {
				return
			}
		}
	}
}

// Read returns only the program that [Interpret] finds.
func Read(file string, data []byte, language string) (*lang.Program, error) {
	reading, err := Interpret(file, data, language)
	return reading.Program, err
}

// Detect returns the name of the language of a decoded text. For a text that is valid in none,
// that is the language it resembles most.
func Detect(text string) string {
	reading, _ := recognise("", text)
	return reading.Language
}

// recognise reads text in the first language that accepts it, or else fails as the likeliest does.
func recognise(file, text string) (Reading, error) {
	likeliest, err := parseKernel(file, text)
	if err == nil && !hasTick(likeliest.Program) || len(text) > lang.MaxSource {
		return likeliest, err
	}
	// The dialects come before tick and the surface language, which share some texts with them.
	for rank, candidate := range candidates(text) {
		if candidate == native {
			continue
		}
		reading, failure := translate(file, text, candidate, options{})
		if failure == nil {
			return reading, nil
		}
		if rank == 0 && err != nil {
			likeliest, err = reading, failure
		}
	}
	if err == nil {
		return likeliest, nil
	}
	lowered, failure := parseSurface(file, text)
	if failure == nil || likeliest.Language == native || onlyHasBraces(text, likeliest.Language) {
		return lowered, failure
	}
	return likeliest, err
}

func hasTick(prog *lang.Program) (found bool) {
	lang.Walk(prog.Body, func(s *lang.Stmt) { found = found || s.Kind == lang.Tick })
	return found
}

// parse reads a native text. One that is in the kernel's subset is not lowered at all.
func parse(file, text string) (Reading, error) {
	if reading, err := parseKernel(file, text); err == nil {
		return reading, nil
	}
	return parseSurface(file, text)
}

func parseKernel(file, text string) (Reading, error) {
	prog, err := lang.Parse(file, text)
	if err != nil {
		return Reading{Language: native}, err
	}
	return Reading{Program: prog, Language: native}, nil
}

func parseSurface(file, text string) (Reading, error) {
	prog, notes, err := surface.Read(file, text)
	return Reading{Program: prog, Language: native, Notes: notes}, err
}

// options vary a reading.
type options struct {
	guardComments bool // "//" starts a comment in Pastry's guards too
	noRanges      bool // the parameters of draws are not assumed in range
	noCosts       bool // ticks and the costs of rules are dropped
}

// translate reads a text in a foreign language. Costs never keep it from being read.
func translate(file, text, language string, how options) (Reading, error) {
	reading, err := withComments(file, text, language, how)
	mayHaveCosts := strings.Contains(text, "tick") || strings.HasPrefix(language, koatAny)
	if err == nil || how.noCosts || !mayHaveCosts {
		return reading, err
	}
	how.noCosts = true
	reading, failure := withComments(file, text, language, how)
	if failure == nil {
		reading.Notes = append(reading.Notes, "the costs are not read: "+cause(err))
	}
	return reading, failure
}

// withComments settles whether "//" starts a comment in Pastry's guards.
func withComments(file, text, language string, how options) (Reading, error) {
	reading, err := attempt(file, text, language, how)
	if err != nil && language == pastry && strings.Contains(text, "//") {
		// A guard over several lines may have comments that make no sense as divisors.
		how.guardComments = true
		if commented, failure := attempt(file, text, language, how); failure == nil {
			return commented, nil
		}
	}
	return reading, err
}

// attempt runs one reader. The readers give up by a panic with the error.
func attempt(file, text, language string, how options) (reading Reading, err error) {
	reading.Language = language
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *lang.Error:
			err = r.In(file, text)
		default:
			panic(r)
		}
	}()
	var prog *lang.Program
	said := &notes{kept: map[topic][]note{}}
	switch language {
	case amber:
		prog = readAmber(text, how, said)
	case koatAny, koatAdded, koatValue:
		prog = readKoAT(text, language, how, said)
	case lexrsm:
		prog = readLexRSM(text, said)
	default:
		prog = readPGCL(text, language, how, said)
	}
	if err := lang.Validate(prog, file, text); err != nil {
		return reading, err
	}
	prog = withNativeNames(prog, said)
	// The translation can pass a limit that the original keeps, and no checker would then read it.
	if _, err := lang.Parse("", prog.String()); err != nil {
		fail(lang.Pos{Line: 1, Col: 1}, "in its native form, the program is "+cause(err))
	}
	return Reading{prog, language, said.sentences()}, nil
}

func fail(pos lang.Pos, cause string) { panic(&lang.Error{Pos: pos, Cause: cause}) }

// cause returns the message of err without its position.
func cause(err error) string {
	if located, ok := errors.AsType[*lang.Error](err); ok {
		return located.Cause
	}
	return err.Error()
}
