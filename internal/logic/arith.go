package logic

import (
	"math/big"
	"slices"
)

var one = big.NewInt(1)

// N returns the numeral n.
func N(n int) *Term { return Big(big.NewInt(int64(n))) }

// Big returns the numeral n, which it keeps.
func Big(n *big.Int) *Term { return seal(&Term{Op: OpNum, Sort: Int, Num: n}) }

// sum is a linear form under construction.
type sum struct {
	num   big.Int
	args  []*Term
	coefs []*big.Int
}

func (s *sum) add(c *big.Int, t *Term) *sum {
	need(t, Int)
	if t.Num != nil {
		s.num.Add(&s.num, new(big.Int).Mul(c, t.Num))
		for i, a := range t.Args {
			s.add(new(big.Int).Mul(c, t.Coefs[i]), a)
		}
		return s
	}
	i := slices.IndexFunc(s.args, t.Is)
	if i < 0 {
		s.args, s.coefs = append(s.args, t), append(s.coefs, c)
	} else {
		s.coefs[i] = new(big.Int).Add(s.coefs[i], c)
	}
	return s
}

func (s *sum) term() *Term {
	t := &Term{Op: OpSum, Sort: Int, Num: &s.num}
	loose := slices.ContainsFunc(s.args, func(a *Term) bool { return a.loose })
	for i, a := range s.args {
		if s.coefs[i].Sign() == 0 {
			continue
		}
		at := len(t.Args)
		for !loose && at > 0 && a.Key.less(t.Args[at-1].Key) {
			at--
		}
		t.Args, t.Coefs = slices.Insert(t.Args, at, a), slices.Insert(t.Coefs, at, s.coefs[i])
	}
	switch {
	case len(t.Args) == 0:
		return Big(t.Num)
	case len(t.Args) == 1 && t.Num.Sign() == 0 && t.Coefs[0].Cmp(one) == 0:
		return t.Args[0]
	}
	return seal(t)
}

// Add returns a + b, on the unbounded integers.
func Add(a, b *Term) *Term { return new(sum).add(one, a).add(one, b).term() }

// Sub returns a - b.
func Sub(a, b *Term) *Term { return new(sum).add(one, a).add(big.NewInt(-1), b).term() }

// Neg returns -a.
func Neg(a *Term) *Term { return Sub(N(0), a) }

// Mul returns a * b.
func Mul(a, b *Term) *Term {
	switch {
	case a.Op == OpNum:
		return new(sum).add(a.Num, b).term()
	case b.Op == OpNum:
		return Mul(b, a)
	}
	return seal(&Term{Op: OpMul, Sort: Int, Args: []*Term{a, b}})
}

// Div returns the Euclidean quotient of a and b, which must not be zero.
func Div(a, b *Term) *Term {
	if a.Op == OpNum && b.Op == OpNum && b.Num.Sign() != 0 {
		return Big(new(big.Int).Div(a.Num, b.Num))
	}
	return seal(&Term{Op: OpDiv, Sort: Int, Args: []*Term{a, b}})
}

// Mod returns the Euclidean remainder of a and b, which must not be zero.
func Mod(a, b *Term) *Term {
	if a.Op == OpNum && b.Op == OpNum && b.Num.Sign() != 0 {
		return Big(new(big.Int).Mod(a.Num, b.Num))
	}
	return seal(&Term{Op: OpMod, Sort: Int, Args: []*Term{a, b}})
}

// Le returns a <= b.
func Le(a, b *Term) *Term {
	if d := Sub(b, a); d.Op == OpNum {
		return Truth(d.Num.Sign() >= 0)
	}
	return seal(&Term{Op: OpLe, Sort: Bool, Args: []*Term{a, b}})
}

// Lt returns a < b.
func Lt(a, b *Term) *Term { return Not(Le(b, a)) }

// Within returns lo <= i && i < hi.
func Within(lo, i, hi *Term) *Term { return And(Le(lo, i), Lt(i, hi)) }

// Min returns the lesser of a and b.
func Min(a, b *Term) *Term { return Ite(Le(a, b), a, b) }

// Offset returns d if t is v + d and v does not occur in d.
func Offset(t, v *Term) (d *Term, ok bool) {
	if t.Sort != Int || !t.Is(v) && (t.Op != OpSum || !slices.ContainsFunc(t.Args, v.Is)) {
		return nil, false
	}
	d = Sub(t, v)
	return d, !Occurs(v, d)
}
