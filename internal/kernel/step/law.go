package step

import "github.com/surely/surely/rational"

// Law is a named distribution, other than "discrete" and "bernoulli", with its parameters.
type Law struct {
	Name string
	Args []Poly
}

// params returns the parameters, padded with zeros.
func (l *Law) params() (a, b, c Poly) {
	var p [3]Poly
	copy(p[:], l.Args)
	return p[0], p[1], p[2]
}

// divides reports whether the moments of l are quotients of its parameters.
func (l *Law) divides() bool {
	return l.Name == "geometric" || l.Name == "two_sided_geometric" || l.Name == "exponential"
}

// Valid returns the condition that the parameters of l are in range.
func (s *Space) Valid(l *Law) Formula {
	a, b, c := l.params()
	switch l.Name {
	case "uniform_int":
		return s.AtMost(a, b)
	case "uniform":
		return s.Below(a, b)
	case "binomial":
		return And(s.AtMost(nil, a), s.Between(nil, b, onePoly))
	case "hypergeometric":
		return And(s.Below(nil, a), s.Between(nil, b, a), s.Between(nil, c, a))
	case "geometric", "two_sided_geometric":
		return And(s.Below(nil, a), s.AtMost(a, onePoly))
	case "normal", "laplace":
		return s.Below(nil, b)
	case "beta":
		return And(s.Below(nil, a), s.Below(nil, b))
	case "moments":
		return s.AtMost(nil, b)
	}
	return s.Below(nil, a) // poisson, exponential, chi_squared, rayleigh
}

// Support returns a condition that a draw r from a valid l meets with probability 1.
func (s *Space) Support(l *Law, r Poly) Formula {
	a, b, c := l.params()
	switch l.Name {
	case "uniform_int":
		return s.Between(a, r, b)
	case "uniform":
		return And(s.Below(a, r), s.Below(r, b))
	case "binomial":
		return s.Between(nil, r, a)
	case "hypergeometric":
		return And(s.Between(nil, r, b), s.Between(s.Sum(b, c, a.Neg()), r, c))
	case "geometric", "exponential", "chi_squared", "rayleigh":
		return s.Below(nil, r)
	case "two_sided_geometric":
		return s.Not(s.Equal(r, nil))
	case "beta":
		return And(s.Below(nil, r), s.Below(r, onePoly))
	case "poisson":
		return s.AtMost(nil, r)
	}
	return True // normal, laplace, moments
}

// Moment returns E[rᵏ] for a draw r from a valid l. For "moments", k is at most 2.
func (s *Space) Moment(l *Law, k int) Poly {
	a, b, _ := l.params()
	switch l.Name {
	case "uniform":
		sum := Poly(nil)
		for j := range k + 1 {
			sum = s.Sum(sum, s.Mul(s.Pow(a, j), s.Pow(b, k-j)))
		}
		return sum.Scale(rational.Frac(1, int64(k+1)))
	case "normal", "moments":
		before, moment := Poly(nil), onePoly
		for j := range k {
			next := s.Sum(s.Mul(a, moment), s.Mul(number(j), s.Mul(b, before)))
			before, moment = moment, next
		}
		return moment
	case "laplace": // a + Z, where E[Zʲ] = j!·bʲ for even j and 0 for odd j
		sum := Poly(nil)
		for j := 0; j <= k; j += 2 {
			falling := s.product(number(k), -1, j)
			sum = s.Sum(sum, s.Mul(falling, s.Mul(s.Pow(b, j), s.Pow(a, k-j))))
		}
		return sum
	case "exponential":
		return s.Mul(s.product(onePoly, 1, k), s.Pow(s.Inverse(a), k))
	case "chi_squared":
		return s.product(a, 2, k)
	case "rayleigh": // aᵏ·k·(k − 2)···, times √(π/2) if k is odd
		return s.Mul(s.Mul(s.Pow(a, k), s.product(number(k), -2, (k+1)/2)),
			s.Pow(s.rootHalfPi(), k%2))
	case "beta":
		return s.Mul(s.product(a, 1, k), s.Inverse(s.product(s.Sum(a, b), 1, k)))
	case "two_sided_geometric":
		return s.Mul(number(1-k%2), s.Moment(&Law{"geometric", l.Args}, k))
	}
	return s.countMoment(l, k)
}

// product returns a·(a + step)·(a + 2·step)···, with k factors.
func (s *Space) product(a Poly, step, k int) Poly {
	p := onePoly
	for j := 0; j < k && len(p) > 0; j++ {
		p = s.Mul(p, a.Add(number(j*step)))
	}
	return p
}

// countMoment writes rᵏ = (least + X)ᵏ in the falling powers X·(X−1)···(X−j+1) of a count X,
// whose expectations have closed forms.
func (s *Space) countMoment(l *Law, k int) Poly {
	a, b, c := l.params()
	var least Poly
	switch l.Name {
	case "uniform_int":
		least = a
	case "geometric":
		least = onePoly
	}
	coeffs := append([]Poly{onePoly}, make([]Poly, k)...)
	for done := range k {
		for j := done + 1; j >= 0; j-- {
			coeffs[j] = s.Mul(coeffs[j], least.Add(number(j)))
			if j > 0 {
				coeffs[j] = s.Sum(coeffs[j], coeffs[j-1])
			}
		}
	}
	for j := range coeffs {
		var falling Poly
		switch l.Name {
		case "uniform_int":
			falling = s.product(s.Sum(b, a.Neg()), -1, j).Scale(rational.Frac(1, int64(j+1)))
		case "binomial":
			falling = s.Mul(s.product(a, -1, j), s.Pow(b, j))
		case "hypergeometric":
			favourable := s.Mul(s.product(b, -1, j), s.product(c, -1, j))
			falling = s.Mul(favourable, s.Inverse(s.product(a, -1, j)))
		case "geometric":
			falling = s.Mul(s.product(onePoly, 1, j), s.Pow(s.Inverse(a).Sub(onePoly), j))
		case "poisson":
			falling = s.Pow(a, j)
		}
		coeffs[j] = s.Mul(coeffs[j], falling)
	}
	return s.Sum(coeffs...)
}
