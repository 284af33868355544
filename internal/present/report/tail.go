package report

import (
	"math"
	"math/big"
	"sort"

	"github.com/surely/surely/internal/present/explain"
)

const (
	// maxDecades keeps a number of iterations inside an int64.
	maxDecades      = 18
	pointsPerDecade = 12
	// A tail that is down to 10^-maxDepth within this multiple of its start gets a linear axis of
	// iterations, on which an exponential tail is a straight line.
	linearReach  = 200
	linearPoints = 50
)

// tailBound gives the certified probability of at least k iterations.
type tailBound func(k int64) *big.Rat

// falls returns a round k, such as 20 or 500, at which the bound is at most p, or else 0.
func (bound tailBound) falls(p *big.Rat) int64 {
	digits := []int64{1, 2, 5}
	round := func(i int) int64 { return digits[i%len(digits)] * int64(math.Pow10(i/len(digits))) }
	count := maxDecades * len(digits)
	if i := sort.Search(count, func(i int) bool { return bound(round(i)).Cmp(p) <= 0 }); i < count {
		return round(i)
	}
	return 0
}

// reach chooses the axis of iterations. It goes past the longest run, and on to where the bound
// says something.
func (r *runTime) reach(bound tailBound) axis {
	longest := 0.0
	if r.Stats != nil {
		longest = float64(r.Stats.Quantile(1))
	}
	far := int64(100)
	if bound != nil {
		half := bound.falls(big.NewRat(1, 2))
		end := bound.falls(big.NewRat(1, int64(math.Pow10(maxDepth))))
		if end > 0 && end/linearReach <= half {
			return axis{end: max(end, linearTicks)}
		}
		if far = max(far, bound.falls(big.NewRat(1, 10))); half == 0 {
			far = int64(math.Pow10(maxDecades))
		}
	}
	if r.Stats != nil {
		longest = min(10*longest, float64(r.Stats.MaxSteps))
	}
	decades := int(math.Ceil(math.Log10(max(longest+1, float64(far))) - 0.01))
	return axis{decades: min(decades, maxDecades)}
}

// compare fills in the table and the plot.
func (r *runTime) compare(bound tailBound) (err error) {
	x := r.reach(bound)
	r.Linear = x.end > 0
	var certified, simulated []point
	for k, tabulated := range x.points {
		// The checker takes long over each k, so none is asked for that would not be seen.
		isBelow := len(certified) > 0 && certified[len(certified)-1].p < math.Pow10(-maxDepth)
		if isBelow && !tabulated {
			continue
		}
		row := row{K: k}
		if bound != nil {
			exact := bound(k)
			p, _ := exact.Float64()
			certified, row.Bound = append(certified, point{k, p}), explain.RoundedUp(exact)
		}
		if r.Stats != nil && k <= int64(r.Stats.MaxSteps) {
			share := r.Stats.Tail(int(k))
			simulated, row.Share = append(simulated, point{k, share}), estimate(share)
		}
		if tabulated && (row.Bound != "1" || row.Share != "") {
			r.Rows = append(r.Rows, row)
		}
	}
	r.Plot, err = plot(x, certified, simulated)
	return err
}
