package fileio

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/reader/dialect"
)

// Source is a program and the file that it came from.
type Source struct {
	Name    string
	Program *lang.Program
	// Language is one of dialect.Names.
	Language string
	// Reading has a sentence for each thing that the reading assumed or changed.
	Reading []string
	data    []byte
}

// ReadProgram reads the program at path, in the named language or, for "", the one that it looks like.
func ReadProgram(ctx context.Context, path, language string) (*Source, error) {
	data, err := Read(ctx, path, MaxProgram)
	if err != nil {
		return nil, err
	}
	read, err := dialect.Interpret(Name(path), data, language)
	if err != nil && IsCertificate(data) {
		return nil, fmt.Errorf("%s: this is a certificate or a claim, not a program; use \"check\" or \"synth complete\"", Name(path))
	} else if err != nil {
		return nil, err
	}
	return &Source{Name(path), read.Program, read.Language, read.Notes, data}, nil
}

// Origin returns the file whose lines an explanation speaks of. That of a nil Source is nil.
func (s *Source) Origin() *explain.Origin {
	if s == nil {
		return nil
	}
	return &explain.Origin{File: s.Name, Program: s.Program}
}

// ReadAs returns the reading of s that has the given canonical text, or nil. Besides s itself, that
// can be one of [dialect.Earlier].
func (s *Source) ReadAs(canonical string) *Source {
	if s.Program.String() == canonical {
		return s
	}
	for earlier := range s.Earlier {
		if earlier.Program.String() == canonical {
			return earlier
		}
	}
	return nil
}

// Earlier yields the readings of s that older certificates and claims are about.
func (s *Source) Earlier(yield func(*Source) bool) {
	for read := range dialect.Earlier(s.Name, s.data, s.Language) {
		if !yield(&Source{s.Name, read.Program, read.Language, read.Notes, s.data}) {
			return
		}
	}
}

// Locate adds the file to an error about the program, and the line if it has a position.
func (s *Source) Locate(err error) error {
	if mistake, ok := errors.AsType[*lang.Error](err); ok {
		return mistake.In(s.Name, lang.Decode(s.data))
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

// IsCertificate reports whether data looks like a certificate or a claim, well-formed or not.
func IsCertificate(data []byte) bool {
	text := strings.TrimSpace(lang.Decode(data))
	return strings.HasPrefix(text, "{") && strings.Contains(text, `"format"`) && strings.Contains(text, `"surely`)
}
