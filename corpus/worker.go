package corpus

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/search"
	claims "github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/rational"
	"github.com/surely/surely/smt"
)

type proveFunc func(context.Context, *lang.Program, search.Options) (*search.Result, error)

const builtin = "builtin"

// worker decides one file after another with one solver.
type worker struct {
	Options
	suite  *Suite
	prove  proveFunc
	solver *smt.Solver // nil after a failure, until it is needed

	// fallback, which all workers share, says why the default solver was given up, once it is.
	fallback *atomic.Pointer[string]
}

func (w *worker) open() (err error) {
	if w.fallback.Load() != nil && w.Solver != builtin {
		w.close()
		w.Solver = builtin
	}
	if w.solver == nil {
		w.solver, err = smt.Open(smt.Options{Backend: w.Solver, DumpDir: w.DumpDir})
	}
	return err
}

func (w *worker) close() {
	if w.solver != nil {
		_ = w.solver.Close() // the results stand, however the solver ends
		w.solver = nil
	}
}

// badInput marks an error that is the file's fault.
type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

// judge decides a file and compares the verdict with its labels.
func (w *worker) judge(ctx context.Context, e *entry) Result {
	r := Result{File: e.name, AST: cert.Unknown, PAST: cert.Unknown}
	if e.labels != (labels{}) {
		r.Expected = e.labels.describe(e.kind)
	}
	began := time.Now()
	err := w.decide(ctx, e, &r)
	r.Seconds, e.found = float64(time.Since(began).Microseconds())/1e6, nil
	if w.solver != nil && w.solver.Fallback() != "" {
		w.fallback.CompareAndSwap(nil, new(w.solver.Fallback()))
	}

	switch found := r.verdicts(); {
	case errors.As(err, new(badInput)):
		r.Outcome, r.Error = Unread, explain.Error(err)
	case err != nil:
		r.Outcome, r.Error = Failed, explain.Error(err)
		w.close() // it may be in the middle of a query
	default:
		if r.Outcome = compare(e.labels, found, e.table != nil); r.Outcome != Wrong {
			e.found, e.late = &found, r.TimedOut
		}
	}
	return r
}

func (w *worker) decide(ctx context.Context, e *entry, r *Result) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	ctx, cancel := context.WithTimeout(ctx, w.Timeout)
	defer cancel()
	decide := w.program
	switch e.kind {
	case kindClaim:
		decide = w.claim
	case kindCertificate:
		decide = validate
	}
	certificate, checked, err := decide(ctx, w.suite.path(e.name), r)
	if err != nil || certificate == nil {
		return err
	}
	r.AST, r.PAST, r.Rules = checked.AST, checked.PAST, checked.Rules
	if e.kind == kindClaim || e.kind == kindCertificate {
		if prog, err := lang.Parse("", checked.Program); err == nil {
			r.Warnings = caveat.OfCertificate(prog, certificate, checked).Warnings
		}
	}
	if w.Certificates == "" {
		return nil
	}
	target := filepath.Join(w.Certificates, filepath.FromSlash(e.name)+".cert.json")
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return fmt.Errorf("cannot save the certificate: %w", err)
	}
	return fileio.Write(target, certificate)
}

func (w *worker) program(ctx context.Context, path string, r *Result) ([]byte, *cert.Result, error) {
	source, err := fileio.ReadProgram(ctx, path, w.Language)
	if err != nil {
		return nil, nil, badInput{err}
	}
	if err := w.open(); err != nil {
		return nil, nil, err
	}
	found, err := w.prove(ctx, source.Program, search.Options{Solver: w.solver, Rule: w.Rule})
	switch {
	case errors.As(err, new(*lang.Error)), errors.As(err, new(*rational.LimitError)):
		return nil, nil, badInput{source.Locate(err)}
	case err != nil:
		return nil, nil, err
	case found.Certificate != nil && found.Checked.Program != source.Program.String():
		return nil, nil, errors.New("internal error: the certificate is about another program")
	}
	r.TimedOut, r.Warnings = found.TimedOut, found.Subject(source.Program).Warnings
	return found.Certificate, found.Checked, nil
}

func (w *worker) claim(ctx context.Context, path string, r *Result) ([]byte, *cert.Result, error) {
	r.Valid = new(false)
	data, err := fileio.Read(ctx, path, cert.MaxSize)
	if err != nil {
		return nil, nil, badInput{err}
	}
	done, err := claims.Complete(ctx, data)
	switch {
	case errors.As(err, new(*cert.FormatError)):
		return nil, nil, badInput{fmt.Errorf("%s: %w", path, err)}
	case errors.Is(err, context.DeadlineExceeded):
		done = &claims.Completion{}
	case err != nil:
		return nil, nil, err
	}
	r.Valid, r.Fails = new(done.Certificate != nil), done.Fails
	r.TimedOut = ctx.Err() != nil && !*r.Valid && r.Fails == ""
	return done.Certificate, done.Checked, nil
}

// validate checks a stored certificate as it stands. One that is rejected is bad input, and not
// merely unsolved, so that no label can excuse it.
func validate(ctx context.Context, path string, _ *Result) ([]byte, *cert.Result, error) {
	data, err := fileio.Read(ctx, path, cert.MaxSize)
	if err != nil {
		return nil, nil, badInput{err}
	}
	parsed, err := cert.Parse(data)
	if err != nil {
		return nil, nil, badInput{fmt.Errorf("%s: %w", path, err)}
	}
	checked, err := cert.Check(parsed)
	switch {
	case errors.Is(err, cert.ErrClaim):
		return nil, nil, badInput{fmt.Errorf(`%s: this is a claim without witnesses, which takes its label under "fails"`, path)}
	case err != nil:
		return nil, nil, badInput{fmt.Errorf("%s: rejected: %w", path, err)}
	}
	return data, checked, nil
}
