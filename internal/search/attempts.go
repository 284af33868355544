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
	i := slices.IndexFunc(attempts, func(a Attempt) bool { return a.Goal == goal && a.Line == line && a.Rule == rule })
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
	s.result.Attempts = slices.DeleteFunc(s.result.Attempts, func(a Attempt) bool { return a.Goal == goal && a.Line == model.Line(loop) })
}

// obstacles says what each rule looks for. That the search found none does not mean that there is none.
var obstacles = map[string]string{
	"ranking":         "none was found: a non-negative function that falls by a fixed amount on average",
	"variant":         "none was found: a bounded function that falls with a probability that stays away from 0",
	"supermartingale": "none was found: a positive function that keeps moving, and does not rise on average",
	"progress":        "none was found: a linear function with independent steps that do not rise on average",
	"logarithmic":     "none was found: a distance to the exit whose logarithm falls on average far from it",
	"lexicographic":   "none was found: a division of the states into phases that are each left for good",
	"recurrent":       "none was found: a reachable set of states that no run leaves",
	"repulsing":       "none was found: a reachable region in which a function drifts away from the exit",
	"barrier":         "none was found: a bounded function, positive only in the loop, that does not fall on average",
	"stopping":        "none was found: a reachable region in which a function with moderate steps does not fall",
	"potential":       "none was found: a function of the inputs that bounds the expected cost of each loop",
}
