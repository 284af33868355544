package search

import (
	"slices"
	"strings"

	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
)

const tooLarge = "the problem grew too large"

// failed notes an attempt, merged with the earlier ones of its rule on its loop.
func (s *search) failed(goal string, line int, rule, shape, obstacle string) {
	if !s.Running() {
		return
	}
	attempts := s.result.Attempts
	i := slices.IndexFunc(attempts, func(a Attempt) bool {
		return a.Goal == goal && a.Line == line && a.Rule == rule
	})
	if i < 0 {
		s.result.Attempts = append(attempts, Attempt{goal, line, rule, shape, obstacle})
		return
	}
	for name := range strings.SplitSeq(shape, ", ") {
		if name != "" && !slices.Contains(strings.Split(attempts[i].Shapes, ", "), name) {
			attempts[i].Shapes = strings.TrimPrefix(attempts[i].Shapes+", "+name, ", ")
		}
	}
	if attempts[i].Obstacle == tooLarge {
		attempts[i].Obstacle = obstacle
	}
}

// forget drops the attempts on a loop whose question has been answered after all.
func (s *search) forget(goal string, loop *step.Location) {
	s.result.Attempts = slices.DeleteFunc(s.result.Attempts, func(a Attempt) bool {
		return a.Goal == goal && a.Line == model.Line(loop)
	})
}

// noneFound is the obstacle of a rule that found nothing, which does not mean that there is
// nothing.
func noneFound(rule string) string { return "none was found: " + sought[rule] }

// sought says what each rule looks for.
var sought = map[string]string{
	"ranking":         "a non-negative function that falls by a fixed amount on average",
	"variant":         "a bounded function that falls with a probability that stays away from 0",
	"retry":           "a path out of the loop whose probability stays away from 0",
	"supermartingale": "a positive function that keeps moving, and does not rise on average",
	"progress":        "a linear function with independent steps that do not rise on average",
	"logarithmic":     "a distance to the exit whose logarithm falls on average far from it",
	"lexicographic":   "a division of the states into phases that are each left for good",
	"multiphase":      "a chain of functions, each of which falls once the previous is negative",
	"recurrent":       "a reachable set of states that no run leaves",
	"repulsing":       "a reachable region in which a function drifts away from the exit",
	"lamperti":        "a reachable region in which a function outruns its own noise",
	"petersburg":      "rounds that each add, on average, as much work as the one before",
	"barrier": "a bounded function, positive only in the loop, " +
		"that does not fall on average",
	"stopping":  "a reachable region in which a function with moderate steps does not fall",
	"table":     "a list of all the states that a run can reach",
	"potential": "a function of the inputs that bounds the expected cost of each loop",
}
