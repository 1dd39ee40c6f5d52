package logic

// A LimitError is the panic value when a formula, or the work on one, is past a limit.
type LimitError string

func (e LimitError) Error() string { return string(e) }

// The limits of a Meter.
const (
	ErrTooMuchWork  LimitError = "more work than one function may take"
	ErrTooManyTerms LimitError = "more terms than one problem may have"
)

// Limited calls f, and returns the limit that ended it, or "". What f was building is then of no use.
func Limited(f func()) (limit LimitError) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if limit, ok = r.(LimitError); !ok {
				panic(r)
			}
		}
	}()
	f()
	return ""
}

// A Meter bounds time and memory by counting, so that it stops at the same place on every machine.
// It panics with a LimitError when a count runs out. A nil Meter has no limits.
type Meter struct {
	// Work is what may still be done. There are some tens of millions of units to a second.
	Work int64
	// Terms is how many more may be made.
	Terms int64
}

// perTerm is the work of making a term.
const perTerm = 10

// Spend counts work.
func (m *Meter) Spend(work int) {
	if m != nil {
		if m.Work -= int64(work); m.Work < 0 {
			panic(ErrTooMuchWork)
		}
	}
}

// Make counts terms that may be kept, or things of about their size, and the work of making them.
func (m *Meter) Make(terms int) {
	if m != nil {
		if m.Terms -= int64(terms); m.Terms < 0 {
			panic(ErrTooManyTerms)
		}
		m.Spend(perTerm * terms)
	}
}

// Rewrite is the function of that name, counted.
func (m *Meter) Rewrite(t *Term, f func(*Term) *Term) *Term {
	m.Make(1) // first, so that the depth of the recursion is bounded too
	r := Rewrite(t, f)
	if n := max(len(t.Args), len(r.Args)); n > narrow {
		if m.Make(n / narrow); t.Op == OpSum {
			m.Spend(n * n / 4)
		}
	}
	return r
}

// Subst is the function of that name, counted.
func (m *Meter) Subst(t *Term, vars, vals []*Term) *Term {
	s := newSubst(vars, vals)
	s.meter = m
	return s.apply(t)
}

// Instance is the method of that name of the quantifier q, counted.
func (m *Meter) Instance(q *Term, args []*Term) *Term {
	s := newSubst(q.Vars, args)
	s.meter = m
	m.Spend(len(q.Args))
	parts := make([]*Term, len(q.Args))
	for i, p := range q.Args {
		parts[i] = s.apply(p)
	}
	return Or(parts...)
}

// Walk is the function of that name, counted.
func (m *Meter) Walk(t *Term, seen map[Key]bool, visit func(*Term) bool) {
	Walk(t, seen, func(u *Term) bool {
		m.Spend(4 + len(u.Args))
		return visit(u)
	})
}
