package judge

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/interp"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// quantified evaluates a quantifier whose variables before the i-th are bound.
func (s *Scope) quantified(q *annot.Quant, i int) Truth {
	if i == len(q.Vars) {
		return s.Truth(q.Body)
	}
	var values []interp.Value
	complete := false
	s.attempt(func() { values, complete = s.rangeOf(q, i) })
	decisive := truthOf(q.Exists)
	truth := -decisive
	for _, v := range values {
		switch s.With(q.Vars[i], Meaning{Value: v}).quantified(q, i+1) {
		case decisive:
			return decisive
		case Open:
			truth = Open
		}
	}
	if !complete {
		return Open
	}
	return truth
}

// rangeOf returns values for a variable, and whether every other value is sure to act like one of them.
func (s *Scope) rangeOf(q *annot.Quant, i int) (values []interp.Value, complete bool) {
	v, t := q.Vars[i], s.Targs.Apply(q.Vars[i].Type)
	var nodes Set
	switch {
	case q.Domains[i] != nil:
		nodes = s.set(q.Domains[i])
	case s.Code.IsEdgeInterface(t), gotype.Is[*types.Pointer](t) && gotype.Is[*types.Struct](gotype.Elem(t)):
		nodes = s.structs(s.Code.NodesOf(t))
	default:
		if values, complete = s.between(q, v); complete {
			return values, true
		}
		values, complete = s.gather(q).samples(t)
		return values, complete && isOnlyCompared(q.Body, v)
	}
	for _, c := range s.Structs {
		if nodes[c] {
			values = append(values, s.Convert(c, types.NewPointer(c.Type), t))
		}
	}
	return values, true
}

// maxInterval is the most integers that are tried one by one.
const maxInterval = 1 << 10

// between returns all the integers that the guard of a quantifier leaves for v, if it has bounds for it.
func (s *Scope) between(q *annot.Quant, v *annot.Var) (values []interp.Value, bounded bool) {
	guard := q.Body
	if implication, ok := guard.(*annot.Implies); ok && !q.Exists {
		guard = implication.X
	} else if !q.Exists {
		return nil, false
	}
	var lows, highs []interp.Int
	for todo := []annot.Expr{guard}; len(todo) > 0; todo = todo[1:] {
		e, ok := todo[0].(*annot.Binary)
		if !ok {
			continue
		}
		less, more := e.X, e.Y
		switch e.Op {
		case token.LAND:
			todo = append(todo, e.X, e.Y)
		case token.GTR, token.GEQ:
			less, more = more, less
			fallthrough
		case token.LSS, token.LEQ:
			if n, ok := s.Meaning(less).Value.(interp.Int); ok && isUse(more, v) {
				lows = append(lows, n)
			} else if n, ok := s.Meaning(more).Value.(interp.Int); ok && isUse(less, v) {
				highs = append(highs, n)
			}
		}
	}
	if len(lows) == 0 || len(highs) == 0 || gotype.BasicInfo(interp.Under(s.Targs.Apply(v.Type)))&types.IsUnsigned != 0 {
		return nil, false
	}
	low, high := slices.Max(lows), slices.Min(highs)
	if low <= high && uint64(high-low) > maxInterval {
		return nil, false
	}
	for n := interp.Int(0); low <= high && n <= high-low; n++ {
		values = append(values, low+n)
	}
	return values, true
}

func isUse(e annot.Expr, v *annot.Var) bool {
	b, ok := e.(*annot.Bound)
	return ok && b.Var == v
}

// isOnlyCompared reports whether e does nothing with v, or with v plus or minus one, but compare it and look it up.
func isOnlyCompared(e annot.Expr, v *annot.Var) bool {
	only := true
	var carries func(e annot.Expr) bool
	carries = func(e annot.Expr) bool {
		switch e := e.(type) {
		case *annot.Field:
			return carries(e.X)
		case *annot.Old:
			return carries(e.X)
		case *annot.Binary:
			return (e.Op == token.ADD || e.Op == token.SUB) && carries(e.X)
		}
		return isUse(e, v)
	}
	source.WalkExpr(e, func(e annot.Expr) {
		switch e := e.(type) {
		case *annot.Binary:
			step, _ := e.Y.(*annot.Const)
			shifts := (e.Op == token.ADD || e.Op == token.SUB) && isUse(e.X, v) && step != nil && step.Value.String() == "1"
			only = only && (shifts || e.Op.Precedence() <= token.EQL.Precedence() || !carries(e.X) && !carries(e.Y))
		case *annot.Unary:
			only = only && (e.Op == token.NOT || !carries(e.X))
		case *annot.Convert:
			only = only && !carries(e.X)
		case *annot.Index:
			only = only && !carries(e.X)
		case *annot.Call:
			only = only && !slices.ContainsFunc(e.Args, carries)
		case *annot.Apply:
			for i, arg := range e.Args {
				only = only && (!carries(arg) || isUse(arg, v) && isOnlyCompared(e.Body, e.Params[i]))
			}
		}
	})
	return only
}

// A pool holds the values that a formula can compare a variable with, or look it up among.
type pool struct {
	*Scope
	values  []interp.Value
	seen    map[interp.Value]bool
	longest int
	// spread is how many variables of the formula may have to lie between two values.
	spread int
}

func (s *Scope) gather(q *annot.Quant) *pool {
	p := &pool{Scope: s, seen: map[interp.Value]bool{}, spread: 1}
	for _, at := range []interp.Moment{s.Old, s.State} {
		for _, c := range s.Variables {
			if c.Born <= at {
				p.add(c.Get(at))
			}
		}
		for _, t := range s.Maps {
			if t.Born <= at {
				p.longest = max(p.longest, len(t.Entries(at)))
				for _, e := range t.Entries(at) {
					p.add(e.Key)
					p.add(e.Value)
				}
			}
		}
	}
	source.WalkExpr(q, func(e annot.Expr) {
		if inner, ok := e.(*annot.Quant); ok {
			p.spread += len(inner.Vars)
		} else if !isSet(e) && gotype.BasicInfo(e.Type())&types.IsBoolean == 0 {
			p.add(s.Meaning(e).Value)
			p.add(s.before().Meaning(e).Value)
		}
	})
	return p
}

func (p *pool) add(v interp.Value) {
	p.Spend(1)
	switch v := v.(type) {
	case nil:
	case interp.Record:
		p.longest = max(p.longest, len(v))
		for _, part := range v {
			p.add(part)
		}
	case interp.Slice:
		p.longest = max(p.longest, cap(v.Elems))
	case interp.Iface:
		p.values = append(p.values, v)
	default:
		if !p.seen[v] {
			p.seen[v], p.values = true, append(p.values, v)
		}
	}
}

// samples returns values of type t, and whether they lie in every way in which one can among those of the pool.
func (p *pool) samples(t types.Type) (values []interp.Value, complete bool) {
	switch zero := p.Zero(t).(type) {
	case interp.Bool:
		return []interp.Value{zero, !zero}, true
	case interp.Int:
		return p.integers(t), true
	case interp.Record:
		values, complete = []interp.Value{interp.Record{}}, true
		for i := range zero {
			parts, all := p.samples(interp.PartType(t, i))
			p.Spend(len(values) * len(parts))
			var longer []interp.Value
			for _, v := range values {
				for _, part := range parts {
					longer = append(longer, append(slices.Clip(v.(interp.Record)), part))
				}
			}
			values, complete = longer, complete && all
		}
		return values, complete
	case interp.String:
		for _, v := range append(p.values, zero) {
			text, ok := v.(interp.String)
			for n := 0; ok && n < p.spread; n++ {
				values, text = append(values, text), text+"\x00"
			}
		}
		return values, true
	}
	values = []interp.Value{p.Zero(t)}
	for _, v := range p.values {
		switch v := v.(type) {
		case interp.Float:
			if gotype.BasicInfo(t)&types.IsFloat != 0 {
				values = append(values, p.Convert(v, t, t))
			}
		case interp.Iface:
			if v.Type != nil && interp.IsInterface(t) && types.AssignableTo(v.Type, t) {
				values = append(values, v)
			}
		case *interp.Cell:
			if v != nil && types.AssignableTo(types.NewPointer(v.Type), t) {
				values = append(values, p.Convert(v, types.NewPointer(v.Type), t))
			}
		}
	}
	return values, false
}

// integers returns the indices, the integers of the pool and the ends of the type t, each with its neighbours.
func (p *pool) integers(t types.Type) (values []interp.Value) {
	_, greatest := p.Code.Limits(interp.Under(t))
	found := map[interp.Int]bool{}
	near := func(n interp.Int) {
		for d := -p.spread; d <= p.spread; d++ {
			found[p.Convert(n+interp.Int(d), t, t).(interp.Int)] = true
		}
	}
	near(interp.Int(greatest.Uint64()))
	for n := range p.longest + 1 {
		near(interp.Int(n))
	}
	for _, v := range p.values {
		if n, ok := v.(interp.Int); ok {
			near(n)
		}
	}
	for _, n := range slices.Sorted(maps.Keys(found)) {
		values = append(values, n)
	}
	return values
}
