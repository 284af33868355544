package report

import (
	"html/template"
	"math"
	"strings"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
)

// maxDepth is the most decades of probability that the plot shows.
const maxDepth = 9

// point is the probability of at least k iterations.
type point struct {
	k int64
	p float64
}

// canvas is a size of the plot. Text shrinks with a drawing, so a phone gets one of its own.
type canvas struct {
	class         string // by which style.css shows it
	width, height int
	labels        int // how many fit along the axis of iterations
	padding       int
}

var canvases = []canvas{
	{class: "wide", width: 860, height: 400, labels: maxDecades + 1, padding: 16},
	{class: "narrow", width: 330, height: 300, labels: 6, padding: 8},
}

// plot draws both curves on every canvas. It returns nothing if there is no point to draw.
func plot(x axis, certified, simulated []point) (template.HTML, error) {
	var all strings.Builder
	for _, c := range canvases {
		svg, err := c.draw(x, certified, simulated)
		if svg == "" {
			return "", err
		}
		all.WriteString(`<div class="` + c.class + `">` + svg + `</div>`)
	}
	return template.HTML(all.String()), nil //nolint:gosec // It holds only numbers and our labels.
}

// draw puts probabilities on a logarithmic scale. The colours are those of the legend in style.css.
func (v canvas) draw(x axis, certified, simulated []point) (string, error) {
	blue, orange := drawing.ColorFromHex("1456a0"), drawing.ColorFromHex("b8530a")
	curves := []chartdraw.ContinuousSeries{
		curve(x, certified, chartdraw.Style{StrokeColor: blue, StrokeWidth: 2.5}),
		curve(x, simulated, chartdraw.Style{
			StrokeColor: orange, StrokeWidth: 2, StrokeDashArray: []float64{6, 4},
			DotColor: orange, DotWidth: 1.5,
		}),
	}
	margins := chartdraw.Style{Padding: chartdraw.NewBox(v.padding, v.padding, v.padding, v.padding)}
	chart := chartdraw.Chart{Width: v.width, Height: v.height, Background: margins}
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
	chart.XAxis = chartdraw.XAxis{
		Name: "iterations k", Ticks: x.ticks(v.labels), GridMajorStyle: grid, GridMinorStyle: grid,
	}
	chart.YAxis = chartdraw.YAxis{
		Name: "probability of at least k iterations", Ticks: powersOfTen(-depth, 0, 1),
		GridMajorStyle: grid, GridMinorStyle: grid,
	}
	chart.YAxisSecondary = chartdraw.HideYAxis()
	var svg strings.Builder
	if err := chart.Render(chartdraw.SVG, &svg); err != nil {
		return "", err
	}
	return svg.String(), nil
}

// curve ends at the last point with a positive probability, or where it leaves the plot.
func curve(x axis, points []point, style chartdraw.Style) chartdraw.ContinuousSeries {
	c := chartdraw.ContinuousSeries{Style: style}
	for _, at := range points {
		position, y := x.position(at.k), math.Log10(at.p)
		if y >= -maxDepth {
			c.XValues, c.YValues = append(c.XValues, position), append(c.YValues, y)
			continue
		}
		if last := len(c.XValues) - 1; last >= 0 && at.p > 0 {
			share := (c.YValues[last] + maxDepth) / (c.YValues[last] - y)
			position = c.XValues[last] + share*(position-c.XValues[last])
			c.XValues, c.YValues = append(c.XValues, position), append(c.YValues, -maxDepth)
		}
		break
	}
	return c
}
