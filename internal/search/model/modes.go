package model

import (
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/rational"
)

// Parts returns modes of one location, each by only the features in which they differ.
func (c *Control) Parts(modes []*Mode) []Part {
	parts := make([]Part, len(modes))
	for k, mode := range modes {
		for j, i := range c.read[mode.At] {
			if len(valuesOf(modes, j)) > 1 && !c.ruledOut(mode, j) {
				parts[k] = append(parts[k], c.m.Holds(c.features[i].is(mode.values[j]), nil))
			}
		}
	}
	return parts
}

// ruledOut reports whether feature j of a mode tests a variable that equals another constant there.
func (c *Control) ruledOut(mode *Mode, j int) bool {
	read := c.read[mode.At]
	f := c.features[read[j]]
	for k, i := range read {
		other := c.features[i]
		rivals := k != j && f.variable != "" && other.variable == f.variable
		if rivals && f.test != nil && other.test != nil && mode.values[k].Sign() != 0 {
			return mode.values[j].Sign() == 0
		}
	}
	return false
}

// Union returns conditions that together say that a state is in one of the modes of a location.
func (c *Control) Union(modes []*Mode) (conds []expr) {
	if len(modes) == 0 {
		return []expr{lang.Apply(lang.False)}
	}
	combinations, each := 1, make([][]expr, len(modes))
	for j, i := range c.read[modes[0].At] {
		values := valuesOf(modes, j)
		conds = append(conds, c.features[i].among(values)...)
		combinations *= len(values)
		for k := 0; len(values) > 1 && k < len(modes); k++ {
			each[k] = append(each[k], c.features[i].is(modes[k].values[j]))
		}
	}
	if combinations == len(modes) {
		return conds
	}
	var alternatives []expr
	for _, all := range each {
		alternatives = append(alternatives, chain(lang.And, all))
	}
	return append(conds, chain(lang.Or, alternatives))
}

// among returns the conditions that f has one of the values, which ascend.
func (f feature) among(values []number) []expr {
	count, low, high := rational.Int(int64(len(values))), values[0], values[len(values)-1]
	switch {
	case count.Equal(f.period), f.test != nil && len(values) > 1:
		return nil
	case len(values) > 1 && high.Sub(low).Add(one).Equal(count):
		return []expr{
			lang.Apply(lang.Ge, f.value, lang.Number(low)),
			lang.Apply(lang.Le, f.value, lang.Number(high)),
		}
	}
	var alternatives []expr
	for _, value := range values {
		alternatives = append(alternatives, f.is(value))
	}
	return []expr{chain(lang.Or, alternatives)}
}

func chain(op lang.Op, list []expr) expr {
	joined := list[0]
	for _, e := range list[1:] {
		joined = lang.Apply(op, joined, e)
	}
	return joined
}
