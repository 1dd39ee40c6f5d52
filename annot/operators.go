package annot

import (
	"go/constant"
	"go/token"
	"go/types"
)

func (c *checker) unary(s *syntax, hint types.Type) Expr {
	switch s.op {
	case token.NOT:
		x := c.formula(s.x)
		if k, ok := x.(*Const); ok {
			return &Const{c.source(s, boolType), constant.UnaryOp(token.NOT, k.Value, 0)}
		}
		return &Unary{c.source(s, boolType), s.op, x}
	case token.MUL:
		x := c.value(s.x, nil)
		c.checkOneType(s.x, x)
		if pointee(x.Type()) == nil {
			c.fail(s, "cannot follow %s: it is no pointer", c.show(x))
		}
		return &Unary{c.source(s, pointee(x.Type())), s.op, x}
	case token.AND:
		x := c.value(s.x, nil)
		if !addressable(x) {
			c.fail(s, "cannot take the address of %s", x.Text())
		}
		return &Unary{c.source(s, types.NewPointer(x.Type())), s.op, x}
	}
	x := c.expr(s.x, hint)
	operands := types.IsInteger | types.IsFloat
	if s.op == token.XOR {
		operands = types.IsInteger
	}
	c.checkOperand(s, x, operands)
	if k, ok := x.(*Const); ok && !isTypeParam(k.Typ) {
		var unsignedBits uint
		if isBasic(k.Typ, types.IsUnsigned) {
			unsignedBits = uint(c.r.bits(k.Typ.Underlying().(*types.Basic)))
		}
		return c.constant(s, constant.UnaryOp(s.op, k.Value, unsignedBits), k.Typ)
	}
	if s.op == token.ADD {
		return x
	}
	return &Unary{c.source(s, x.Type()), s.op, x}
}

func (c *checker) checkOperand(s *syntax, x Expr, operands types.BasicInfo) {
	if isBasic(x.Type(), operands) {
		return
	}
	if is[*Set](x.Type()) {
		c.fail(s, "sets have no operator %s; they have +, -, &, ==, != and subset(S, T)", s.op)
	}
	c.fail(s, "operator %s is not defined on %s", s.op, c.show(x))
}

func (c *checker) binary(s *syntax, hint types.Type) Expr {
	formula := c.source(s, boolType)
	switch s.op {
	case opIff:
		return &Iff{formula, c.formula(s.x), c.formula(s.y)}
	case opImplies:
		return &Implies{formula, c.formula(s.x), c.formula(s.y)}
	case token.LAND, token.LOR:
		x, y := c.formula(s.x), c.formula(s.y)
		if a, b, ok := constants(x, y); ok {
			return &Const{formula, constant.BinaryOp(a, s.op, b)}
		}
		return &Binary{formula, s.op, x, y}
	case opIn:
		return c.membership(s)
	case opNotIn:
		in := c.membership(s)
		in.Written = c.text(s.x) + " in " + c.text(s.y)
		return &Unary{formula, token.NOT, in}
	case token.SHL, token.SHR:
		return c.shift(s, hint)
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		return c.comparison(s)
	}
	return c.arithmetic(s, hint)
}

// operands checks two expressions that meet, the one with a type of its own first.
func (c *checker) operands(s *syntax, hint types.Type) (x, y Expr) {
	list := c.together([]*syntax{s.x, s.y}, hint)
	return list[0], list[1]
}

// match brings two operands to one type. Sets of one graph match as they are.
func (c *checker) match(s *syntax, x, y Expr) (Expr, Expr) {
	switch xUntyped, yUntyped := isUntyped(x.Type()), isUntyped(y.Type()); {
	case isNil(x) && isNil(y):
		c.fail(s, "nil has no type here")
	case xUntyped && yUntyped && isBasic(x.Type(), types.IsNumeric) && isBasic(y.Type(), types.IsNumeric):
		wider := types.Typ[max(x.Type().(*types.Basic).Kind(), y.Type().(*types.Basic).Kind())]
		return c.convert(s, x, wider), c.convert(s, y, wider)
	case isBasic(x.Type(), types.IsBoolean) && isBasic(y.Type(), types.IsBoolean):
		return asBool(x), asBool(y)
	case xUntyped && isBasic(x.Type(), types.IsNumeric) && isBasic(y.Type(), types.IsNumeric):
		return c.convert(s, x, y.Type()), y
	case yUntyped && isBasic(x.Type(), types.IsNumeric) && isBasic(y.Type(), types.IsNumeric):
		return x, c.convert(s, y, x.Type())
	}
	if converted := c.r.assign(y, x.Type()); converted != nil && (!isUntyped(x.Type()) || isUntyped(y.Type())) {
		return x, converted
	}
	if converted := c.r.assign(x, y.Type()); converted != nil {
		return converted, y
	}
	panic(c.failure(s, "mismatched types: %s and %s", c.show(x), c.show(y)))
}

func (c *checker) comparison(s *syntax) Expr {
	x, y := c.operands(s, nil)
	withNil := isNil(x) || isNil(y)
	canCompare := func(t types.Type) bool {
		return withNil || is[*Set](t) || is[*types.Map](t.Underlying()) || isTypeParam(t) || isUntyped(t) || types.Comparable(t)
	}
	equatable := canCompare(x.Type()) && canCompare(y.Type())
	x, y = c.match(s, x, y)
	if s.op != token.EQL && s.op != token.NEQ {
		c.checkOperand(s, x, types.IsOrdered)
	} else if !equatable && hasNil(x.Type()) {
		c.fail(s, "%s can only be compared with nil", c.show(x))
	} else if !equatable {
		c.fail(s, "%s cannot be compared", c.show(x))
	}
	if a, b, ok := constants(x, y); ok {
		return &Const{c.source(s, boolType), constant.MakeBool(constant.Compare(a, s.op, b))}
	}
	return &Binary{c.source(s, boolType), s.op, x, y}
}

func (c *checker) arithmetic(s *syntax, hint types.Type) Expr {
	x, y := c.operands(s, hint)
	x, y = c.match(s, x, y)
	t := x.Type()
	if is[*Set](t) && (s.op == token.ADD || s.op == token.SUB || s.op == token.AND) {
		if s.op == token.ADD && !identical(t, y.Type()) {
			t = c.r.setOf(c.r.nodeOf(t))
		}
		return &Binary{c.source(s, t), s.op, x, y}
	}
	operands := types.IsInteger
	switch s.op {
	case token.ADD:
		operands |= types.IsFloat | types.IsString
	case token.SUB, token.MUL, token.QUO:
		operands |= types.IsFloat
	}
	c.checkOperand(s, x, operands)
	if k, ok := y.(*Const); ok && (s.op == token.QUO || s.op == token.REM) && constant.Sign(k.Value) == 0 {
		c.fail(s.y, "division by zero")
	}
	if a, b, ok := constants(x, y); ok {
		op := s.op
		if op == token.QUO && isBasic(t, types.IsInteger) {
			op = token.QUO_ASSIGN // go/constant's name for truncating division
		}
		return c.constant(s, constant.BinaryOp(a, op, b), t)
	}
	return &Binary{c.source(s, t), s.op, x, y}
}

func (c *checker) shift(s *syntax, hint types.Type) Expr {
	x, count := c.expr(s.x, hint), c.integer(s.y)
	if k, ok := count.(*Const); ok && constant.Sign(k.Value) < 0 {
		c.fail(s.y, "negative shift count %s", k.Value)
	}
	if isUntyped(x.Type()) {
		switch {
		case is[*Const](count):
			x = c.convert(s.x, x, types.Typ[types.UntypedInt])
		case hint != nil && isBasic(hint, types.IsInteger) && !isUntyped(hint):
			x = c.convert(s.x, x, hint)
		default:
			x = c.convert(s.x, x, intType)
		}
	}
	c.checkOperand(s, x, types.IsInteger)
	if a, b, ok := constants(x, count); ok {
		n, exact := constant.Uint64Val(b)
		if !exact || n > 2*maxConstantBits {
			c.fail(s.y, "shift count %s is too large", b)
		}
		return c.constant(s, constant.Shift(a, s.op, uint(n)), x.Type())
	}
	return &Binary{c.source(s, x.Type()), s.op, x, count}
}
