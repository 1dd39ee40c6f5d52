package ssaenc

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"math/big"
	"slices"

	"github.com/reachvet/reachvet/internal/logic"
)

// limits returns the least and the greatest value of an integer type.
func (p *Package) limits(t types.Type) (lo, hi *big.Int) {
	bits, signed := uint(8*p.sizes.Sizeof(types.Default(under(t)))), basicInfo(t)&types.IsUnsigned == 0
	lo = new(big.Int)
	if signed {
		bits--
		lo.Lsh(big.NewInt(-1), bits)
	}
	hi = new(big.Int).Lsh(big.NewInt(1), bits)
	return lo, hi.Sub(hi, big.NewInt(1))
}

// span returns bounds on x, a sum of values that each lie between lo and hi.
func (l *lowering) span(x term, lo, hi *big.Int) (least, most *big.Int) {
	switch {
	case x.Op == logic.OpApp && l.prog.IsSize(x.Sym):
		_, maxInt := l.limits(intType)
		return new(big.Int), maxInt
	case x.Num == nil:
		return lo, hi
	}
	least, most = new(big.Int).Set(x.Num), new(big.Int).Set(x.Num)
	for i, a := range x.Args {
		if a.Op != logic.OpApp || !l.prog.IsSize(a.Sym) {
			return lo, hi
		}
		_, top := l.span(a, lo, hi)
		if top = new(big.Int).Mul(top, x.Coefs[i]); top.Sign() < 0 {
			least.Add(least, top)
		} else {
			most.Add(most, top)
		}
	}
	if least.Cmp(lo) < 0 {
		least = lo
	}
	if most.Cmp(hi) > 0 {
		most = hi
	}
	return least, most
}

// wrap returns x, which lies between least and most if they are not nil, as a value of the integer type t.
func (l *lowering) wrap(x term, least, most *big.Int, t types.Type) term {
	lo, hi := l.limits(t)
	size := new(big.Int).Sub(hi, lo)
	size.Add(size, big.NewInt(1))
	if least == nil || new(big.Int).Add(least, size).Cmp(lo) < 0 || new(big.Int).Sub(most, size).Cmp(hi) > 0 {
		wrapped := logic.Add(logic.Mod(logic.Sub(x, logic.Big(lo)), logic.Big(size)), logic.Big(lo))
		return logic.Ite(logic.And(logic.Le(logic.Big(lo), x), logic.Le(x, logic.Big(hi))), x, wrapped)
	}
	result := x
	if most.Cmp(hi) > 0 {
		result = logic.Ite(logic.Le(x, logic.Big(hi)), result, logic.Sub(x, logic.Big(size)))
	}
	if least.Cmp(lo) < 0 {
		result = logic.Ite(logic.Le(logic.Big(lo), x), result, logic.Add(x, logic.Big(size)))
	}
	return result
}

// integerOp returns x op y in the integer type t, or nil if that is not modelled.
func (l *lowering) integerOp(op token.Token, x, y term, t types.Type) term {
	lo, hi := l.limits(t)
	xLo, xHi := l.span(x, lo, hi)
	yLo, yHi := l.span(y, lo, hi)
	switch op {
	case token.ADD:
		return l.wrap(logic.Add(x, y), new(big.Int).Add(xLo, yLo), new(big.Int).Add(xHi, yHi), t)
	case token.SUB:
		return l.wrap(logic.Sub(x, y), new(big.Int).Sub(xLo, yHi), new(big.Int).Sub(xHi, yLo), t)
	case token.MUL:
		return l.wrap(logic.Mul(x, y), nil, nil, t)
	case token.QUO:
		// Go rounds towards zero, and SMT-LIB so that the remainder is not negative.
		q := logic.Ite(logic.Le(logic.N(0), x), logic.Div(x, y), logic.Neg(logic.Div(logic.Neg(x), y)))
		return l.wrap(q, lo, new(big.Int).Add(hi, big.NewInt(1)), t)
	case token.REM:
		return logic.Ite(logic.Le(logic.N(0), x), logic.Mod(x, y), logic.Neg(logic.Mod(logic.Neg(x), y)))
	case token.SHL, token.SHR:
		n, ok := y.Small()
		if !ok || n < 0 {
			return nil
		}
		power := logic.Big(new(big.Int).Lsh(big.NewInt(1), uint(min(n, 64))))
		if op == token.SHL {
			return l.wrap(logic.Mul(x, power), nil, nil, t)
		}
		return logic.Div(x, power)
	}
	return l.bitOp(op, x, y, t)
}

// bitOp models the bitwise operators where one operand is a constant.
func (l *lowering) bitOp(op token.Token, x, y term, t types.Type) term {
	if y.Op != logic.OpNum && op != token.AND_NOT {
		x, y = y, x
	}
	if y.Op != logic.OpNum {
		return nil
	}
	mask := y.Num
	if mask.Sign() < 0 {
		mask = new(big.Int).Not(mask)
	}
	common := logic.N(0) // x & mask, a run of ones at a time
	for from := 0; from < mask.BitLen(); from++ {
		to := from
		for mask.Bit(to) == 1 {
			to++
		}
		if to > from {
			low, run := logic.Big(new(big.Int).Lsh(big.NewInt(1), uint(from))), logic.Big(new(big.Int).Lsh(big.NewInt(1), uint(to-from)))
			common, from = logic.Add(common, logic.Mul(low, logic.Mod(logic.Div(x, low), run))), to
		}
	}
	if y.Num.Sign() < 0 {
		common = logic.Sub(x, common)
	}
	switch op {
	case token.AND:
		return common
	case token.OR:
		return logic.Sub(logic.Add(x, y), common)
	case token.XOR:
		return logic.Sub(logic.Add(x, y), logic.Add(common, common))
	case token.AND_NOT:
		return logic.Sub(x, common)
	}
	refuse("the operator %s on %s", op, short(t))
	return nil
}

// A float is an integer that is ordered as it is, with one more value above infinity for NaN. That
// makes comparisons exact. Arithmetic on floats is not modelled.
var notANumber = logic.Add(floatCode(math.Inf(1)), logic.N(1))

func floatCode(f float64) term {
	code := logic.Big(new(big.Int).SetUint64(math.Float64bits(math.Abs(f))))
	if f < 0 {
		return logic.Neg(code)
	}
	return code
}

func (l *lowering) constant(c constant.Value, t types.Type) value {
	if c == nil {
		return l.zero(t)
	}
	switch info := basicInfo(t); {
	case info&types.IsBoolean != 0:
		return scalar{logic.Truth(constant.BoolVal(c))}
	case info&types.IsInteger != 0:
		n, _ := new(big.Int).SetString(constant.ToInt(c).ExactString(), 10)
		return scalar{logic.Big(n)}
	case info&types.IsFloat != 0:
		f, _ := constant.Float64Val(c)
		if under(t) == types.Typ[types.Float32] {
			narrow, _ := constant.Float32Val(c)
			f = float64(narrow)
		}
		return scalar{floatCode(f)}
	case info&types.IsString != 0 && c.Kind() == constant.String:
		i := slices.Index(l.literals, constant.StringVal(c))
		if i < 0 {
			i, l.literals = len(l.literals), append(l.literals, constant.StringVal(c))
		}
		return scalar{logic.Elem(l.opaqueSort(stringType), i)}
	}
	return l.unknown("the constant "+c.String(), t)
}

// stringLen returns the length of a string.
func (l *lowering) stringLen(s term) term {
	if s.Op == logic.OpElem {
		return logic.N(len(l.literals[s.Index]))
	}
	_, maxInt := l.limits(intType)
	rest := l.rigid("len beyond 1", []*logic.Sort{s.Sort}, logic.Int)
	if rest.Fact == nil {
		rest.Unknown = "the length of a string"
		rest.Fact = logic.Abstract(rest.Args, func(x []term) term { return logic.Within(logic.N(0), rest.At(x...), logic.Big(maxInt)) })
	}
	return logic.Ite(logic.IsZero(s), logic.N(0), logic.Add(rest.At(s), logic.N(1)))
}

// opaqueOp returns an operation that is not modelled, except that equal operands give equal results.
func (l *lowering) opaqueOp(what string, t types.Type, operands ...term) value {
	sorts, name := make([]*logic.Sort, len(operands)), what+" to "+short(t)
	for i, x := range operands {
		sorts[i], name = x.Sort, name+" of "+x.Sort.Name
	}
	op := l.operations[name]
	if op == nil {
		op = l.arbitrary(l.prog.Entry, what, what, t, sorts)
		l.operations[name] = op
	}
	return op(operands...)
}

// binary returns x op y for operands of type t, but for the run-time checks. In code, unlike in a
// contract, a value of an interface or a type parameter that holds a NaN differs from itself.
func (l *lowering) binary(op token.Token, x, y value, t types.Type, code bool) value {
	switch op {
	case token.EQL:
		return scalar{l.equal(x, y, t, code)}
	case token.NEQ:
		return scalar{logic.Not(l.equal(x, y, t, code))}
	case token.LSS, token.LEQ:
		return scalar{l.less(termOf(x), termOf(y), t, op == token.LEQ)}
	case token.GTR, token.GEQ:
		return scalar{l.less(termOf(y), termOf(x), t, op == token.GEQ)}
	}
	if basicInfo(t)&types.IsInteger != 0 {
		if result := l.integerOp(op, termOf(x), termOf(y), t); result != nil {
			return scalar{result}
		}
	}
	if basicInfo(t)&(types.IsInteger|types.IsString) == 0 {
		return l.unknown("the operator "+op.String(), t) // the sign of a zero may matter
	}
	return l.opaqueOp("the operator "+op.String(), t, termOf(x), termOf(y))
}

func (l *lowering) less(x, y term, t types.Type, orEqual bool) term {
	ordered := logic.True
	switch info := basicInfo(t); {
	case info&types.IsFloat != 0:
		ordered = logic.And(logic.Ne(x, notANumber), logic.Ne(y, notANumber))
	case info&types.IsInteger == 0:
		// Strings, and the ordered types of a type parameter, are compared by an unknown rank.
		same := logic.Eq(x, y)
		if info&types.IsString == 0 {
			ordered = logic.And(l.equalsItself(x), l.equalsItself(y))
		}
		x, y = termOf(l.opaqueOp("the order of values", intType, x)), termOf(l.opaqueOp("the order of values", intType, y))
		if tie := logic.Iff(same, logic.Eq(x, y)); tie.Closed() {
			l.assume(tie)
		}
	}
	if orEqual {
		return logic.And(ordered, logic.Le(x, y))
	}
	return logic.And(ordered, logic.Lt(x, y))
}

func (l *lowering) equal(x, y value, t types.Type, code bool) term {
	switch x := x.(type) {
	case slice, function:
		return logic.And(isNil(x), isNil(y)) // one of them is nil
	case pointer:
		same := logic.And(isNil(x), isNil(y))
		if len(x) > 0 && len(y.(pointer)) > 0 && !mentions(elem(t), isTypeParam) && l.sizes.Sizeof(elem(t)) == 0 {
			return logic.Or(same, logic.And(x.valid(), y.(pointer).valid(), l.unknownBool("the addresses of empty variables")))
		}
		for _, a := range x {
			if i := slices.IndexFunc(y.(pointer), a.sameHome); i >= 0 {
				same = logic.Or(same, logic.And(a.cond, y.(pointer)[i].cond, logic.AllEq(a.args, y.(pointer)[i].args)))
			}
		}
		return same
	case iface:
		if isNil(x).Op == logic.OpTrue || isNil(y).Op == logic.OpTrue {
			return logic.And(isNil(x), isNil(y))
		}
		if slices.ContainsFunc(l.tags, l.mayHoldAs) {
			return l.unknownBool("a comparison of interfaces")
		}
		return logic.And(logic.AllEq(x.leaves, y.(iface).leaves), logic.Implies(logic.Truth(code), l.equalsItself(x.leaves[1])))
	case record, array:
		same := logic.True
		for i, component := range components(t) {
			at := []step{{field: i}}
			if s, ok := under(t).(*types.Struct); !ok {
				at[0].index = logic.N(i)
			} else if s.Field(i).Name() == "_" {
				continue
			}
			same = logic.And(same, l.equal(part(x, at), part(y, at), component, code))
		}
		return same
	}
	same := logic.Eq(termOf(x), termOf(y))
	switch info := basicInfo(t); {
	case info&types.IsFloat != 0:
		return logic.And(same, logic.Ne(termOf(x), notANumber))
	case info&types.IsComplex != 0:
		return l.unknownBool("a comparison of complex numbers")
	case code && isTypeParam(under(t)):
		return logic.And(same, l.equalsItself(termOf(x)))
	}
	return same
}

func (l *lowering) unary(op token.Token, x term, t types.Type) value {
	switch info := basicInfo(t); {
	case op == token.NOT:
		return scalar{logic.Not(x)}
	case op == token.ADD:
		return scalar{x}
	case info&types.IsInteger == 0:
		return l.unknown("the operator "+op.String(), t)
	case op == token.SUB:
		return scalar{l.integerOp(token.SUB, logic.N(0), x, t)}
	}
	lo, hi := l.limits(t)
	return scalar{logic.Sub(logic.Big(new(big.Int).Add(lo, hi)), x)}
}

// convert returns v, of type from, as a value of type to.
func (l *lowering) convert(v value, from, to types.Type) value {
	switch a, b := basicInfo(from), basicInfo(to); {
	case is[*types.Interface](to) && !is[*types.Interface](from):
		return l.box(v, from)
	case a&b&types.IsInteger != 0:
		lo, hi := l.limits(from)
		lo, hi = l.span(termOf(v), lo, hi)
		return scalar{l.wrap(termOf(v), lo, hi, to)}
	case is[*types.Pointer](from) && is[*types.Pointer](to):
		if l.pointee(elem(from)) != l.pointee(elem(to)) {
			refuse("the conversion from %s to %s", short(from), short(to))
		}
		return v
	case is[*types.Interface](to) || a&b&(types.IsString|types.IsBoolean) != 0 || is[*types.Chan](to) || types.Identical(under(from), under(to)):
		return v
	case is[*types.Struct](from) && types.IdenticalIgnoreTags(under(from), under(to)):
		return v
	case isUnsafePointer(from) && !isUnsafePointer(to) && b == 0:
		refuse("a conversion from unsafe.Pointer")
	case is[*types.Slice](from) && b == 0 || is[*types.Map](from) || isTypeParam(under(from)) && b == 0 && !isTypeParam(under(to)):
		refuse("the conversion from %s to %s", short(from), short(to))
	case is[*types.Slice](to):
		return l.unknownSlice("a conversion to "+short(to), to)
	}
	l.expose(v)
	return l.unknown("a conversion to "+short(to), to)
}
