package refute

import (
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// rim is the width of a rare window, and its distance from the value that it lies beside.
var rim = rational.Frac(1, 1<<32)

// maxRare bounds the rare windows of a draw, each of which multiplies the states to explore.
const maxRare = 6

// windows returns the windows in which the draw at n is followed: as a rule a low and a high one.
func (x *explorer) windows(n *step.Node, law *step.Law, env step.Env) []model.Span {
	if x.rare {
		if windows := x.rareWindows(n, law, env); windows != nil {
			return windows
		}
	}
	windows := model.ExtremeSpans(law)
	if law.Name == "uniform" { // an end of the range is never drawn
		windows[0].Lo = windows[0].Hi.Div(rational.Int(4))
	}
	return windows
}

// rareWindows returns narrow windows at the ends of a uniform law, and on both sides of each value
// at which a test of the drawn variable changes.
func (x *explorer) rareWindows(n *step.Node, law *step.Law, env step.Env) (windows []model.Span) {
	var places []number
	if strings.HasPrefix(law.Name, "uniform") {
		places = append(places, one, number{})
	}
	v, _ := x.Lookup(n.Stmt.Var)
	for _, crossing := range x.Crossings(v) {
		if value, isNumber := x.Value(x.Expr(crossing), env).Const(); isNumber {
			places = append(places, placeOf(law, value))
		}
	}
	for _, at := range places {
		twice := rim.Add(rim)
		beside := []model.Span{
			{Lo: at.Add(rim), Hi: at.Add(twice)},
			{Lo: at.Sub(twice), Hi: at.Sub(rim)},
		}
		if !lang.Dists[law.Name].Continuous && law.Name != "uniform_int" {
			at = at.Floor()
			beside = []model.Span{{Lo: at, Hi: at}, {Lo: at.Add(one), Hi: at.Add(one)}}
		}
		for _, w := range beside {
			_, mass := x.Window(law, nil, rational.Const(w.Lo), rational.Const(w.Hi))
			if len(mass) > 0 && len(windows) < maxRare {
				windows = append(windows, w)
			}
		}
	}
	return windows
}

// placeOf returns the end of a window that stands for a value. It is the inverse of lowest.
func placeOf(law *step.Law, value number) number {
	first := lowest(law, model.Span{})
	width := lowest(law, model.Span{Lo: one}).Sub(first)
	if width.Sign() == 0 {
		return number{}
	}
	return value.Sub(first).Div(width)
}

// lowest returns the least value in a window of a law whose parameters are numbers.
func lowest(law *step.Law, window model.Span) number {
	first, _ := law.Args[0].Const()
	last, _ := law.Args[len(law.Args)-1].Const()
	switch law.Name {
	case "uniform":
		return first.Add(last.Sub(first).Mul(window.Lo))
	case "uniform_int":
		return first.Add(last.Sub(first).Add(one).Mul(window.Lo).Floor())
	case "normal", "laplace":
		return first.Add(window.Lo)
	}
	return window.Lo
}
