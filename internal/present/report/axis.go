package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/go-analyze/charts/chartdraw"
)

// linearTicks is the number of steps along a linear axis.
const linearTicks = 10

// axis is that of the iterations: linear up to end, or if that is 0, logarithmic over some decades.
type axis struct {
	end     int64 // a multiple of linearTicks
	decades int
}

func (x axis) position(k int64) float64 {
	if x.end > 0 {
		return float64(k)
	}
	return math.Log10(float64(k))
}

// points yields the numbers of iterations to draw, and whether each is at a tick.
func (x axis) points(yield func(k int64, atTick bool) bool) {
	count, perTick := pointsPerDecade*x.decades, pointsPerDecade
	if x.end > 0 {
		count = int(min(x.end, linearPoints))
		perTick = count / linearTicks
	}
	for i, last := 0, int64(0); i <= count; i++ {
		k := max(x.end/int64(count)*int64(i), 1)
		if x.end == 0 {
			within := math.Pow(10, float64(i%perTick)/pointsPerDecade)
			k = int64(math.Round(math.Pow10(i/perTick) * within))
		}
		if k != last && !yield(k, i%perTick == 0) {
			return
		}
		last = k
	}
}

// ticks has at most that many labels.
func (x axis) ticks(labels int) (list []chartdraw.Tick) {
	if x.end == 0 {
		return powersOfTen(0, x.decades, x.decades/labels+1)
	}
	every := 1
	if labels <= linearTicks {
		every = linearTicks / 2
	}
	for i := range linearTicks + 1 {
		tick := chartdraw.Tick{Value: float64(x.end / linearTicks * int64(i))}
		if i%every == 0 {
			tick.Label = strconv.FormatFloat(tick.Value, 'g', -1, 64)
			tick.Label = strings.NewReplacer("e+0", "e", "e+", "e").Replace(tick.Label)
		}
		list = append(list, tick)
	}
	return list
}

// powersOfTen marks those, and labels the ones whose exponent is a multiple of every.
func powersOfTen(from, to, every int) (list []chartdraw.Tick) {
	for n := from; n <= to; n++ {
		label := "1e" + strconv.Itoa(n)
		if -3 <= n && n <= 3 {
			label = strconv.FormatFloat(math.Pow10(n), 'f', -1, 64)
		}
		if n%every != 0 {
			label = ""
		}
		list = append(list, chartdraw.Tick{Value: float64(n), Label: label})
	}
	return list
}
