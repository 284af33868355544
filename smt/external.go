package smt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/surely/surely/rational"
)

// dialect is how one external solver is driven.
type dialect struct {
	args  []string
	check string // decides the assertions under the resource limit %d, where 0 is none
}

var dialects = map[string]*dialect{
	// Z3's limit would also cut off the commands that follow.
	"z3":   {[]string{"-in", "-smt2"}, "(set-option :rlimit %d)\n(check-sat)\n(set-option :rlimit 0)\n"},
	"cvc5": {[]string{"--lang=smt2", "--incremental", "--produce-models"}, "(set-option :reproducible-resource-limit %d)\n(check-sat)\n"},
}

// preamble makes a solver set itself up while it waits. Each query replaces the scope that it opens.
const preamble = "(set-logic QF_LRA)\n(push 1)\n"

// The solvers' resource units say little about time: a pivot counts the same however large its
// numbers are. So a clock backs them up.
const timePerUnit = 10 * time.Nanosecond

var leastTime = 2 * time.Second

// size counts the variables, constraints and terms of q.
func (q Query) size() int64 {
	n := q.Vars + len(q.Constraints)
	for _, c := range q.Constraints {
		n += len(c.Terms)
	}
	return int64(n)
}

// limits translates a budget for an external solver, which spends most units on reading the query.
func (q Query) limits() (resources int64, timeout time.Duration) {
	if q.Budget == nil {
		return 0, math.MaxInt64
	}
	left := min(q.Budget.Left, 1<<50)
	return min(10_000+20*q.size()+left/500, math.MaxInt32), max(leastTime, time.Duration(left)*timePerUnit)
}

// solveOutside has the external solver decide q.
func (s *Solver) solveOutside(ctx context.Context, q Query) (Answer, error) {
	if s.process == nil {
		s.process = start(s.path, s.dialect)
	}
	resources, timeout := q.limits()
	if s.optional {
		timeout = s.patience(ctx)
	}
	if q.Budget != nil {
		q.Budget.Left -= q.size()
	}
	type result struct {
		Answer
		err error
	}
	done := make(chan result, 1)
	go func(p *process) {
		answer, err := s.dialect.converse(p, q, resources)
		done <- result{answer, err}
	}(s.process)
	began, poll := time.Now(), time.NewTicker(20*time.Millisecond)
	defer poll.Stop()
	for {
		select {
		case r := <-done:
			if r.err == nil || errors.Is(r.err, ErrUnknown) {
				s.answered = true
				return r.Answer, r.err
			}
			s.stop()
			if _, tooLarge := errors.AsType[*rational.LimitError](r.err); tooLarge {
				return Answer{}, fmt.Errorf("%w: %w", ErrUnknown, r.err)
			}
			return Answer{}, &CrashError{s.name, r.err.Error()}
		case <-poll.C:
			if !stopped(q.Budget) && time.Since(began) < timeout {
				continue
			}
		case <-ctx.Done():
		}
		hung := time.Since(began) >= timeout
		s.stop()
		<-done
		if hung && s.optional {
			return Answer{}, &CrashError{s.name, "it gave no answer within " + timeout.String()}
		}
		return Answer{}, fmt.Errorf("%w: %s ran out of time", ErrUnknown, s.name)
	}
}

// converse sends q to the process and reads its answer.
func (d *dialect) converse(p *process, q Query, limit int64) (Answer, error) {
	reply, err := p.ask(fmt.Appendf(appendProblem([]byte("(pop 1)\n(push 1)\n"), q), d.check, limit))
	switch {
	case err != nil:
		return Answer{}, err
	case reply.atom == "unsat":
		return Answer{}, nil
	case reply.atom == "unknown":
		return Answer{}, ErrUnknown
	case reply.atom != "sat":
		return Answer{}, unexpected(reply)
	}
	var values sexp
	if q.Vars > 0 {
		if values, err = p.ask(appendGetValue(nil, q.Vars)); err != nil {
			return Answer{}, err
		}
	}
	model, err := values.model(q)
	return Answer{err == nil, model}, err
}
