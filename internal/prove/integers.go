package prove

import (
	"slices"

	"github.com/reachvet/reachvet/internal/logic"
)

// A use says how a quantifier uses an integer variable v, definitions included.
type use struct {
	shifts []*logic.Term // each d for which v+d is an argument
	points []*logic.Term // each term that v is said to equal
	bounds []*logic.Term // the ends of the ranges that v is said to lie in
}

type variable struct {
	quantifier logic.Key
	index      int
}

// A choice is a term for a variable.
type choice struct {
	term *logic.Term
	of   *node // the term of the model that it came from, if any
	cost int
}

// An integerRange is the values that are worth trying for an integer variable in one model.
type integerRange struct {
	values  []logic.Value
	choices []choice
}

func (s *search) integers(q *logic.Term, i int) *integerRange {
	key := variable{q.Key, i}
	if r := s.ranges[key]; r != nil {
		return r
	}
	u := s.uses[key]
	if u == nil {
		u = s.study(q, i)
		s.uses[key] = u
	}
	r := new(integerRange)
	s.ranges[key] = r
	add := func(v logic.Value, c choice) {
		s.meter.Spend(10 + len(r.values)/32)
		if at := slices.Index(r.values, v); at < 0 {
			r.values, r.choices = append(r.values, v), append(r.choices, c)
		} else if c.cost < r.choices[at].cost {
			r.choices[at] = c
		}
	}
	for _, n := range s.indices {
		add(n.value, choice{n.term, n, n.cost})
	}
	for _, d := range u.shifts {
		by := s.model.Big(s.model.Value(d))
		for _, n := range s.indices {
			v := logic.Sub(logic.Big(s.model.Big(n.value)), logic.Big(by))
			add(s.model.Int(v.Num), choice{logic.Sub(n.term, d), n, n.cost})
		}
	}
	for _, p := range u.points {
		add(s.model.Value(p), choice{term: p})
	}
	for _, p := range u.bounds {
		add(s.model.Value(p), choice{term: p, cost: 1})
	}
	if len(r.values) == 0 {
		add(0, choice{term: logic.N(0)})
	}
	return r
}

// study finds the use of variable i of q, by expanding q with a probe for each variable.
func (s *search) study(q *logic.Term, i int) *use {
	const probeAge = 1 << 30
	probes := map[int]*logic.Term{}
	fill := func(t *logic.Term) *logic.Term {
		for _, v := range logic.FreeVars(t) {
			if p := probes[v.Index]; p == nil || p.Sort != v.Sort {
				sym := s.sig.Func("probe", nil, v.Sort)
				sym.Age = probeAge
				probes[v.Index] = sym.At()
			}
			t = s.meter.Subst(t, []*logic.Term{v}, []*logic.Term{probes[v.Index]})
		}
		return s.expander.Expand(t)
	}
	body := fill(logic.Or(q.Args...))
	v, u := probes[q.Vars[i].Index], new(use)
	if v == nil {
		return u
	}
	delete(probes, q.Vars[i].Index)
	note := func(list *[]*logic.Term, t *logic.Term) {
		if t.Age < probeAge && (t.Op != logic.OpNum || t.Num.BitLen() < 31) && !slices.ContainsFunc(*list, t.Is) && len(*list) < 8 {
			*list = append(*list, t)
		}
	}
	seen := map[logic.Key]bool{}
	var visit func(t *logic.Term) bool
	visit = func(t *logic.Term) bool {
		switch {
		case t.Age < probeAge:
			return false
		case t.Op == logic.OpForAll:
			s.meter.Walk(fill(logic.Or(t.Args...)), seen, visit)
			return false
		case t.Op == logic.OpApp:
			for _, a := range t.Args {
				for _, branch := range branches(a) {
					if branch.Sort == logic.Int && !branch.Is(v) && branch.Age == probeAge {
						note(&u.shifts, logic.Sub(branch, v))
					}
				}
			}
		case (t.Op == logic.OpEq || t.Op == logic.OpLe) && t.Args[0].Sort == logic.Int:
			d := logic.Sub(t.Args[0], t.Args[1])
			for _, at := range []*logic.Term{logic.Sub(v, d), logic.Add(v, d)} {
				if t.Op == logic.OpEq {
					note(&u.points, at)
				} else {
					note(&u.bounds, at)
					note(&u.bounds, logic.Sub(at, logic.N(1)))
				}
			}
		}
		return true
	}
	s.meter.Walk(body, seen, visit)
	return u
}

func branches(t *logic.Term) []*logic.Term {
	if t.Op == logic.OpIte {
		return t.Args[1:]
	}
	return []*logic.Term{t}
}
