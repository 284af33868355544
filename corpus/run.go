package corpus

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/surely/surely/internal/search"
)

// Options steer [Suite.Run]. The zero value is usable.
type Options struct {
	Jobs         int           // files at a time; 0 means one for each processor
	Timeout      time.Duration // for each file; 0 means 30 seconds
	Solver       string        // "z3", "cvc5" or "builtin"; "" is z3 if it is installed
	Rule         string        // if set, the only rule to try on programs
	Language     string        // of all programs; "" recognises each by its content
	Certificates string        // if set, the folder in which to save FILE.cert.json for each FILE
	DumpDir      string        // if set, the folder in which to save the queries to the solver
	// Progress, if set, is told each time that one more file is done, in whatever order.
	Progress func(done int)
}

// Run decides every file, and calls report with the results in the order of the names. It keeps
// no program, certificate or result. What goes wrong with a file is part of its result; Run
// stops early only if ctx ends or report fails. Callbacks run in the caller's goroutine.
// It returns the name of the solver that it used, or that it ended with; see [Suite.Notes].
func (s *Suite) Run(ctx context.Context, o Options, report func(Result) error) (solver string, err error) {
	return s.run(ctx, o, search.Prove, report)
}

func (s *Suite) run(ctx context.Context, o Options, prove proveFunc, report func(Result) error) (solver string, err error) {
	if o.Jobs < 0 || o.Timeout < 0 {
		return "", errors.New("the number of jobs and the time limit cannot be negative")
	}
	o.Timeout = cmp.Or(o.Timeout, 30*time.Second)

	var fallback atomic.Pointer[string]
	defer func() {
		if note := fallback.Load(); note != nil {
			solver = builtin
			s.note("%s", *note)
		}
	}()

	ctx, cancel := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	type numbered struct {
		index  int
		result Result
	}
	var taken atomic.Int64
	results := make(chan numbered)
	for range min(cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)), max(len(s.entries), 1)) {
		w := &worker{suite: s, Options: o, prove: prove, fallback: &fallback}
		if err := w.open(); err != nil {
			return "", err
		}
		solver = w.solver.Name()
		workers.Go(func() {
			defer w.close()
			for i := int(taken.Add(1) - 1); i < len(s.entries) && ctx.Err() == nil; i = int(taken.Add(1) - 1) {
				select {
				case results <- numbered{i, w.judge(ctx, s.entries[i])}:
				case <-ctx.Done():
				}
			}
		})
	}

	early := map[int]Result{} // done, but behind a file that is not
	for reported := 0; reported < len(s.entries); {
		select {
		case r := <-results:
			early[r.index] = r.result
		case <-ctx.Done():
		}
		if ctx.Err() != nil { // a result may be no more than the effect of that
			return solver, ctx.Err()
		}
		for ; early[reported].Outcome != ""; reported++ {
			if err := report(early[reported]); err != nil {
				return solver, err
			}
			delete(early, reported)
		}
		if o.Progress != nil {
			o.Progress(reported + len(early))
		}
	}
	return solver, nil
}
