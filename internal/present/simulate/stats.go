package simulate

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// Stats describes the run times of a simulation. A run that was cut off counts with the
// iterations that it had made, so if there are any, each figure errs on the low side.
type Stats struct {
	Runs     int      `json:"runs"`
	MaxSteps int      `json:"max_steps"`
	Seed     uint64   `json:"seed"`
	CutOff   int      `json:"cut_off"` // how many runs did not reach the end
	Mean     float64  `json:"mean"`
	MeanCost *float64 `json:"mean_cost,omitempty"` // nil for a program without ticks
	Lengths  []int    `json:"lengths"`             // of all runs, in ascending order
	Notes    []string `json:"notes,omitempty"`     // where the simulation departs from the semantics
}

// Quantile returns the least length that a share q of the runs do not exceed.
func (s *Stats) Quantile(q float64) int {
	// The allowance keeps a product such as 0.07 · 100 from rounding up past an integer.
	rank := math.Ceil(min(max(q, 0), 1)*float64(len(s.Lengths)) - 1e-7)
	return s.Lengths[max(int(rank), 1)-1]
}

// Tail returns the share of runs with at least k iterations. It is informative up to MaxSteps.
func (s *Stats) Tail(k int) float64 {
	shorter, _ := slices.BinarySearch(s.Lengths, k)
	return float64(len(s.Lengths)-shorter) / float64(len(s.Lengths))
}

// String renders s for a terminal.
func (s *Stats) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Simulation, not proof. Runs: %d, seed: %d.\n", s.Runs, s.Seed)
	fmt.Fprintf(&out, "Finished: %d. Cut off: %d (limit: %d iterations).\n", s.Runs-s.CutOff, s.CutOff, s.MaxSteps)
	atLeast := ""
	if s.CutOff > 0 {
		atLeast = ", at least"
	}
	fmt.Fprintf(&out, "Iterations%s: mean %.2f, median %d, 90%% %d, 99%% %d, longest %d.\n",
		atLeast, s.Mean, s.Quantile(0.5), s.Quantile(0.9), s.Quantile(0.99), s.Quantile(1))
	if s.MeanCost != nil {
		fmt.Fprintf(&out, "Cost%s: mean %.6g.\n", atLeast, *s.MeanCost)
	}
	out.WriteString("\n")
	s.histogram(&out)
	if len(s.Notes) > 0 {
		out.WriteString("\nNote: " + strings.Join(s.Notes, "\nNote: ") + "\n")
	}
	return out.String()
}

// histogram has a row for each power of two, since run times often have heavy tails.
func (s *Stats) histogram(out *strings.Builder) {
	const barWidth = 40
	row := func(length int) int { return bits.Len(uint(length)) }
	counts := make([]int, row(s.Quantile(1))+1)
	for _, length := range s.Lengths {
		counts[row(length)]++
	}
	label := func(i int) string {
		if i < 2 {
			return strconv.Itoa(i)
		}
		return fmt.Sprintf("%d-%d", 1<<(i-1), 1<<i-1)
	}
	most := slices.Max(counts)
	for i := row(s.Quantile(0)); i < len(counts); i++ {
		bar := strings.Repeat("#", (counts[i]*barWidth+most-1)/most)
		line := fmt.Sprintf("  %*s  %*d  %s", len(label(len(counts)-1)), label(i), len(strconv.Itoa(most)), counts[i], bar)
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}
