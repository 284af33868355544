package interp

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

// State gives variables their values. This package never changes a state or a number in it, and
// its results may share both with its arguments.
type State map[string]*big.Rat

// With returns a copy of s in which name has the given value.
func (s State) With(name string, value *big.Rat) State {
	out := make(State, len(s)+1)
	maps.Copy(out, s)
	out[name] = value
	return out
}

// String returns a text such as "x=1 y=-3/2", which only equal states share.
func (s State) String() string {
	parts := make([]string, 0, len(s))
	for name, value := range s {
		parts = append(parts, name+"="+value.RatString())
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

// Admit returns an error unless start gives integers to the int variables and satisfies `assume`.
func Admit(p *lang.Program, start State) error {
	for _, name := range slices.Sorted(maps.Keys(start)) {
		if !start[name].IsInt() && !slices.Contains(p.Reals, name) {
			return fmt.Errorf("%w: %s is an integer", ErrBadStart, name)
		}
	}
	if p.Assume == nil {
		return nil
	}
	holds, err := Holds(p.Assume, start)
	if err == nil && !holds {
		return fmt.Errorf("%w: %s is false", ErrBadStart, p.Assume)
	}
	return err
}
