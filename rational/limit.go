package rational

// Limits that keep every single operation quick, whatever the input.
const (
	MaxBits   = 1 << 15 // of a numerator or a denominator
	MaxDigits = 5000    // of a written number, and the largest decimal exponent
	MaxDegree = 128     // of a monomial
)

// LimitError reports that a computation was refused because of its size.
type LimitError struct{ Cause string }

func (e *LimitError) Error() string { return "over the limit: " + e.Cause }

// Catch, when deferred, stores a panicking [*LimitError] in *err. Other panics continue.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *LimitError:
		*err = r
	default:
		panic(r)
	}
}

// A Meter bounds the total work of a computation. A unit is about one operation on small numbers.
// The numbers in calls of Spend, and in the measures below, are weights: rough costs in that unit.
type Meter struct{ Left int64 }

// Spend takes n units from the meter.
func (m *Meter) Spend(n int) {
	m.Left -= int64(n)
	if m.Left < 0 {
		panic(&LimitError{"the computation takes too many steps"})
	}
}

// smallProduct is the largest cost of a product that is paid for in one piece.
const smallProduct = 100

// Mul returns p · q, after paying for it. A large product is a sum of rows, so that sorting its
// terms is paid for, and so are fractions that grow as like terms meet.
func (m *Meter) Mul(p, q Poly) Poly {
	if len(p) > len(q) {
		p, q = q, p
	}
	pCost, qCost := p.Cost(), q.Cost()
	pWeight, qWeight := p.Weight(), q.Weight()
	if half := len(p) / 2; half > 0 && pCost*qCost > smallProduct {
		return m.Sum(m.Mul(p[:half], q), m.Mul(p[half:], q))
	}
	m.Spend(1 + len(q)/8 + pWeight*qWeight + len(q)*(pCost-pWeight) + len(p)*(qCost-qWeight))
	return p.Mul(q)
}

// Scale returns c · p, after paying for it.
func (m *Meter) Scale(p Poly, c Q) Poly { return m.Mul(p, Const(c)) }

// Content returns the content of p, and pays for the growth of its denominator.
func (m *Meter) Content(p Poly) (g Q) {
	for _, t := range p {
		g = GCD(g, t.Coeff)
		m.Spend(g.Words() - 1)
	}
	return g
}

// Sum returns the sum of parts, after paying for it.
func (m *Meter) Sum(parts ...Poly) Poly {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	p, q := m.Sum(parts[:len(parts)/2]...), m.Sum(parts[len(parts)/2:]...)
	m.Spend(p.Cost() + q.Cost())
	return p.Add(q)
}

// Pow returns pⁿ for n ≥ 0, after paying for it.
func (m *Meter) Pow(p Poly, n int) Poly {
	if n <= 0 {
		return Const(Int(1))
	}
	if n%2 == 1 {
		return m.Mul(m.Pow(p, n-1), p)
	}
	half := m.Pow(p, n/2)
	return m.Mul(half, half)
}

// Weight measures p so that a product costs about the product of the weights.
func (p Poly) Weight() (weight int) {
	for _, t := range p {
		weight += t.Coeff.Words() + t.Mono.Degree()/8
	}
	return weight
}

// Cost measures p for a sum.
func (p Poly) Cost() (cost int) {
	for _, t := range p {
		cost += t.Coeff.Cost() + t.Mono.Degree()/8
	}
	return cost
}

// Cost measures an operation on a. Bringing a fraction to lowest terms has a quadratic cost.
func (a Q) Cost() int {
	if words := a.Words(); words > 1 {
		return 8 + words + words*words/32
	}
	return 1
}
