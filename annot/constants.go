package annot

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"
)

// The limits on constants are those of the Go compiler.
const (
	maxConstantBits  = 512
	maxLiteralLength = 10000
)

var literalTypes = map[token.Token]types.BasicKind{
	token.INT: types.UntypedInt, token.FLOAT: types.UntypedFloat, token.CHAR: types.UntypedRune, token.STRING: types.UntypedString,
}

func (c *checker) literal(s *syntax) Expr {
	if s.op != token.STRING && len(s.text) > maxLiteralLength {
		c.fail(s, "number is too long: the limit is %d characters", maxLiteralLength)
	}
	return c.constant(s, constant.MakeFromLiteral(s.text, s.op, 0), types.Typ[literalTypes[s.op]])
}

// constant makes the result of folding s, or fails if it overflows its type.
func (c *checker) constant(s *syntax, value constant.Value, t types.Type) Expr {
	fitted := c.r.represent(value, t)
	if fitted == nil {
		c.fail(s, "constant %s overflows %s", c.text(s), c.r.describe(t))
	}
	return &Const{c.source(s, t), fitted}
}

// constants returns the values of two expressions, if both have one.
func constants(x, y Expr) (a, b constant.Value, ok bool) {
	j, xIsConst := x.(*Const)
	k, yIsConst := y.(*Const)
	if !xIsConst || !yIsConst || j.Value == nil || k.Value == nil {
		return nil, nil, false
	}
	return j.Value, k.Value, true
}

// represent returns a constant as a value of type t, or nil if it is none.
func (r *reader) represent(value constant.Value, t types.Type) constant.Value {
	var fitted constant.Value
	for _, shape := range shapes(t) {
		basic, ok := shape.(*types.Basic)
		if !ok {
			return nil
		}
		if fitted = r.representBasic(value, basic); fitted == nil {
			return nil
		}
	}
	return fitted
}

func (r *reader) representBasic(value constant.Value, t *types.Basic) constant.Value {
	switch info := t.Info(); {
	case info&types.IsInteger != 0:
		if value = constant.ToInt(value); value.Kind() == constant.Int && r.inRange(value, t) {
			return value
		}
	case info&types.IsFloat != 0:
		if value = constant.ToFloat(value); value.Kind() != constant.Float {
			return nil
		}
		rounded, _ := constant.Float64Val(value)
		if t.Kind() == types.Float32 {
			narrow, _ := constant.Float32Val(value)
			rounded = float64(narrow)
		}
		if t.Kind() == types.UntypedFloat {
			return value
		} else if !math.IsInf(rounded, 0) {
			return constant.MakeFloat64(rounded)
		}
	case info&types.IsString != 0 && value.Kind() == constant.String, info&types.IsBoolean != 0 && value.Kind() == constant.Bool:
		return value
	}
	return nil
}

func (r *reader) inRange(value constant.Value, t *types.Basic) bool {
	switch {
	case isUntyped(t):
		return constant.BitLen(value) <= maxConstantBits
	case t.Info()&types.IsUnsigned != 0:
		return constant.Sign(value) >= 0 && constant.BitLen(value) <= r.bits(t)
	case constant.Sign(value) < 0:
		value = constant.UnaryOp(token.XOR, value, 0)
	}
	return constant.BitLen(value) < r.bits(t)
}

// bits returns the width of an integer type.
func (r *reader) bits(t *types.Basic) int {
	sizes := types.StdSizes{WordSize: int64(r.intBits / 8), MaxAlign: 1}
	return 8 * int(sizes.Sizeof(t))
}
