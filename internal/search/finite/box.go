package finite

import (
	"math/big"
	"slices"
	"sort"

	"github.com/surely/surely/internal/kernel/rule"
	"github.com/surely/surely/internal/kernel/step"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/rational"
)

// startWork is about the least that it costs to run a program from one more start.
const startWork = 600

// startsOf returns a box that holds the inputs that matter, and the starts in it. If there is no
// box within the effort, the only start leaves every input unknown.
func startsOf(m *model.Model, effort Effort) (box rule.Box, starts []step.Env) {
	if m.Program.Assume != nil {
		m.Oracle.Within(model.BriefWork*2, func() { box = confine(m) })
	}
	size, height := one, number{}
	for _, ends := range box {
		size = size.Mul(ends[1].Sub(ends[0]).Add(one))
		height = largest([]number{height, ends[0].Abs(), ends[1].Abs()})
	}
	work := effort.at(magnitude(height), magnitude(height))
	if len(box) == 0 || size.Cmp(rational.Int(min(work/startWork, maxStates))) > 0 {
		return nil, []step.Env{{}}
	}
	return box, box.Starts(m.Ledger())
}

// confine returns the range that the assumption gives to each input that matters, or nil.
func confine(m *model.Model) rule.Box {
	assumed := m.Holds(m.Program.Assume, nil)
	named := m.VariablesOf(assumed)
	var inputs []rational.Var
	for i := range m.Vars {
		v := rational.Var(i)
		if !m.Tracked(v, m.Start) || !slices.Contains(named, v) {
			continue
		}
		bounded := m.Symbols[v].Int &&
			m.Oracle.Entails(assumed, m.Between(farOut.Neg(), v.Poly(), farOut))
		if !bounded {
			return nil
		}
		inputs = append(inputs, v)
	}
	inside, found := m.Oracle.Find(assumed)
	if !found {
		return nil
	}
	box := rule.Box{}
	for _, v := range inputs {
		at := inside.Get(v)
		lo, hi := ceiling(m, assumed, v.Poly().Neg(), at.Neg()), ceiling(m, assumed, v.Poly(), at)
		box[m.Name(v)] = [2]number{lo.Neg(), hi}
	}
	return box
}

// farOut is beyond the inputs of any box that is tried.
var farOut = rational.Const(rational.Int(1 << 29))

// ceiling returns the least integer from least on that p is shown not to exceed. There is one.
func ceiling(m *model.Model, given step.Formula, p rational.Poly, least number) number {
	above := func(gap int) number { return least.Add(rational.Int(int64(gap))) }
	holds := func(gap int) bool {
		return m.Oracle.Entails(given, m.AtMost(p, rational.Const(above(gap))))
	}
	gap := 1
	for !holds(gap) {
		gap *= 2
	}
	return above(sort.Search(gap, holds))
}

func boxText(box rule.Box) map[string][]string {
	text := map[string][]string{}
	for name, ends := range box {
		text[name] = []string{ends[0].String(), ends[1].String()}
	}
	return text
}

func inputsOf(start step.Env) map[string]*big.Rat {
	inputs := map[string]*big.Rat{}
	for name, value := range start {
		c, _ := value.Const()
		inputs[name] = c.Big()
	}
	return inputs
}
