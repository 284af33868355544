package report

import (
	"html/template"
	"math"
	"strconv"
	"strings"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
)

const (
	pointsPerDecade = 12
	maxDepth        = 6 // decades of probability
)

// point is the probability of at least k iterations.
type point struct {
	k int64
	p float64
}

// plot draws both curves on logarithmic axes, up to k = 10^decades. The colours are those of the
// legend in style.css. It returns nothing if there is no point to draw.
func plot(decades int, certified, simulated []point) (template.HTML, error) {
	curves := []chartdraw.ContinuousSeries{
		curve(certified, chartdraw.Style{StrokeColor: drawing.ColorFromHex("1456a0"), StrokeWidth: 2.5}),
		curve(simulated, chartdraw.Style{StrokeColor: drawing.ColorFromHex("b8530a"), StrokeWidth: 2, StrokeDashArray: []float64{6, 4}, DotColor: drawing.ColorFromHex("b8530a"), DotWidth: 1.5}),
	}
	chart := chartdraw.Chart{Width: 860, Height: 400, Background: chartdraw.Style{Padding: chartdraw.NewBox(16, 16, 16, 16)}}
	depth := 1
	for _, c := range curves {
		if n := len(c.YValues); n > 0 {
			chart.Series, depth = append(chart.Series, c), max(depth, int(math.Ceil(-c.YValues[n-1])))
		}
	}
	if len(chart.Series) == 0 {
		return "", nil
	}
	grid := chartdraw.Style{StrokeColor: drawing.ColorFromHex("dfe3e8"), StrokeWidth: 1}
	chart.XAxis = chartdraw.XAxis{Name: "iterations k", Ticks: ticks(0, decades), GridMajorStyle: grid, GridMinorStyle: grid}
	chart.YAxis = chartdraw.YAxis{Name: "probability of at least k iterations", Ticks: ticks(-depth, 0), GridMajorStyle: grid, GridMinorStyle: grid}
	chart.YAxisSecondary = chartdraw.HideYAxis()
	var svg strings.Builder
	if err := chart.Render(chartdraw.SVG, &svg); err != nil {
		return "", err
	}
	return template.HTML(svg.String()), nil //nolint:gosec // It holds only numbers and the labels above.
}

func curve(points []point, style chartdraw.Style) chartdraw.ContinuousSeries {
	c := chartdraw.ContinuousSeries{Style: style}
	for _, at := range points {
		if y := math.Log10(at.p); y >= -maxDepth {
			c.XValues, c.YValues = append(c.XValues, math.Log10(float64(at.k))), append(c.YValues, y)
		}
	}
	return c
}

// ticks labels the powers of ten.
func ticks(from, to int) (list []chartdraw.Tick) {
	for n := from; n <= to; n++ {
		label := "1e" + strconv.Itoa(n)
		if -3 <= n && n <= 3 {
			label = strconv.FormatFloat(math.Pow10(n), 'f', -1, 64)
		}
		list = append(list, chartdraw.Tick{Value: float64(n), Label: label})
	}
	return list
}
