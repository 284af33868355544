package finite

import (
	"math"
	"slices"

	"github.com/surely/surely/internal/search/oracle"
)

const (
	residual  = 1e-9 // at which to stop, as a share of the rewards
	maxRounds = 1000 // after which the method is taken not to converge
)

type vector []double

func (a vector) dot(b vector) (sum double) {
	for i, x := range a {
		sum += x.Mul(b[i])
	}
	return sum
}

// add adds c·b to a.
func (a vector) add(c double, b vector) {
	for i, x := range b {
		a[i] += c.Mul(x)
	}
}

// bicgstab replaces the rewards of the core by its values, with van der Vorst's stabilised
// biconjugate gradients. A chain that fills its rows when it is eliminated tends to mix fast, and
// then this takes few rounds even if the exit is rare.
func bicgstab(s *system[double], core []int, values []double) {
	spread := make(vector, len(values))
	apply := func(x, result vector) {
		for at, i := range core {
			spread[i] = x[at]
		}
		entries := 0
		for at, i := range core {
			result[at] = 0
			for _, e := range s.rows[i] {
				result[at] += e.p.Mul(x[at] - spread[e.node])
			}
			entries += len(s.rows[i])
		}
		s.pay(entries/2 + 4*len(core))
	}
	fresh := func() vector { return make(vector, len(core)) }
	x, r, v, t := fresh(), fresh(), fresh(), fresh()
	for at, i := range core {
		r[at] = values[i]
	}
	shadow, p := slices.Clone(r), slices.Clone(r)
	rho := r.dot(r)
	goal := rho * residual * residual
	for round := 0; !(r.dot(r) <= goal); round++ { // NaN is not at the goal
		if round == maxRounds || math.IsNaN(float64(rho)) {
			oracle.GiveUp("the iteration does not converge")
		}
		apply(p, v)
		alpha := rho / shadow.dot(v)
		x.add(alpha, p)
		r.add(-alpha, v)
		if r.dot(r) <= goal {
			break
		}
		apply(r, t)
		omega := t.dot(r) / t.dot(t)
		x.add(omega, r)
		r.add(-omega, t)
		next := shadow.dot(r)
		beta := next / rho * alpha / omega
		p.add(-omega, v)
		for at := range p {
			p[at] = r[at] + beta.Mul(p[at])
		}
		rho = next
	}
	for at, i := range core {
		values[i] = x[at]
	}
}
