package model

import "github.com/surely/surely/internal/search/oracle"

// Allowances of work, in units of the meter.
const (
	totalWork = 60_000_000 // for the whole search
	lastWork  = 15_000_000 // for the last level, whatever those before it have left
	AmpleWork = 8_000_000  // for what grows with the program: invariants, linear functions
	UsualWork = 1_500_000  // for an attempt that can blow up on a small program
	BriefWork = 100_000    // for a guess
	Trifle    = 500        // what it takes to see that a shape does not apply
)

// Try runs an attempt with an allowance of work, and reports whether it finished within it.
func (m *Model) Try(work int64, attempt func()) (finished bool) {
	m.Left = min(work, m.Session.Left)
	defer func(granted int64) { m.Session.Left -= granted - m.Left }(m.Left)
	return m.Session.Running() && m.Oracle.Within(work, attempt)
}

// Replenish makes sure that the last level has work to spend. Its model is another one, so what the
// levels before it have spent in vain says little about it.
func (s *Session) Replenish() {
	s.ranOut, s.Left = s.RanOut(), max(s.Left, lastWork)
}

// RanOut reports whether some attempt was left out for lack of work.
func (s *Session) RanOut() bool { return s.ranOut || s.Left <= 0 }

// Level says how hard to try.
type Level int

const (
	Linear     Level = iota // linear functions; interval invariants if they are needed
	Piecewise               // piecewise and polynomial functions, variants, escapes, logarithms
	Relational              // the same with relational invariants; phases and barriers
	Separated               // a location after each draw that is not enumerated
	Levels
)

// The questions that an attempt can be about.
const (
	GoalAST     = "AST"
	GoalPAST    = "PAST"
	GoalNotAST  = "not AST"
	GoalNotPAST = "not PAST"
)

// Aside runs an inquiry that decides no verdict. The search's own allowance does not pay for it.
func (m *Model) Aside(work int64, inquiry func(m *Model)) (finished bool) {
	apart := *m
	apart.Oracle = oracle.New(m.Session.ctx, m.Space)
	defer func(left int64) { m.Left = left }(m.Left)
	m.Left = work
	return apart.Oracle.Within(work, func() { inquiry(&apart) })
}
