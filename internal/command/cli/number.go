package cli

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/surely/surely/rational"
)

// Count is a flag that takes a positive integer, which may be written like 1e6.
type Count int64

func (c *Count) String() string { return fmt.Sprint(int64(*c)) }

// Type names the value in the help.
func (c *Count) Type() string { return "N" }

// Set reads the flag.
func (c *Count) Set(text string) error { return c.UpTo(math.MaxInt64).Set(text) }

// UpTo returns c as a flag that takes no more than most.
func (c *Count) UpTo(most int64) BoundedCount { return BoundedCount{c, most} }

// BoundedCount is a [Count] with a limit of its own.
type BoundedCount struct {
	*Count
	most int64
}

// Set reads the flag.
func (b BoundedCount) Set(text string) error {
	q, err := rational.Parse(text)
	inRange := q.Sign() > 0 && q.Cmp(rational.Int(b.most)) <= 0
	if err != nil || !q.IsInt() || !inRange {
		return fmt.Errorf("it must be a whole number from 1 to %d", b.most)
	}
	*b.Count = Count(q.Big().Num().Int64())
	return nil
}

// Probability is a flag that takes a number between 0 and 1, which may be written like 1e-9.
type Probability struct {
	Value *big.Rat // nil until it is set
	text  string
}

func (p *Probability) String() string { return p.text }

// Type names the value in the help.
func (p *Probability) Type() string { return "P" }

// Set reads the flag.
func (p *Probability) Set(text string) error {
	q, err := rational.Parse(text)
	if err != nil || q.Sign() <= 0 || q.Cmp(rational.Int(1)) >= 0 {
		return errors.New("it must be a probability above 0 and below 1, such as 1e-9 or 1/20")
	}
	p.Value, p.text = q.Big(), text
	return nil
}

// Seed is the flag --seed.
type Seed uint64

func (s *Seed) String() string { return fmt.Sprint(uint64(*s)) }

// Type names the value in the help.
func (s *Seed) Type() string { return "N" }

// Set reads the flag.
func (s *Seed) Set(text string) error {
	n, err := strconv.ParseUint(text, 0, 64)
	if err != nil {
		return fmt.Errorf("it must be a whole number from 0 to %d, in digits", uint64(math.MaxUint64))
	}
	*s = Seed(n)
	return nil
}

// TimeLimit is the flag --timeout: a positive duration, in seconds if it has no unit.
type TimeLimit struct{ time.Duration }

// Type names the value in the help.
func (l *TimeLimit) Type() string { return "TIME" }

// Set reads the flag.
func (l *TimeLimit) Set(text string) error {
	if seconds, err := rational.Parse(text); err == nil {
		const nanosecondDigits = 9
		text = seconds.Big().FloatString(nanosecondDigits) + "s"
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return errors.New("it must be a positive time, such as 30s, 500ms or 2m, from 1ns to 2562047h")
	}
	l.Duration = limit
	return nil
}
