package ssaenc

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// Limits on following callees. Past them a call is known by its effects alone.
const (
	maxDepth = 24
	// maxOptional is the size of a program from which callees that change nothing are passed over.
	maxOptional  = 2000
	maxFollowed  = 20000
	maxForCaller = 200
)

// A call is one whose operands have been evaluated.
type call struct {
	*ssa.CallCommon
	*frame
	callee value // nil for a built-in
	args   []value
	ghosts []value
	// argTypes, if not nil, are the types of args, which are then not those of Args.
	argTypes []types.Type
	deferred bool
}

func (f *frame) prepare(common *ssa.CallCommon) *call {
	c := &call{CallCommon: common, frame: f, args: f.getAll(common.Args), ghosts: f.ghosts[common.Pos()]}
	if _, builtin := common.Value.(*ssa.Builtin); !builtin {
		c.callee = f.get(common.Value)
	}
	return c
}

func (c *call) types() []types.Type {
	if c.argTypes != nil {
		return c.argTypes
	}
	return c.typesOf(c.Args)
}

// resultType returns the type of the call as an expression.
func (c *call) resultType() types.Type {
	results := c.Signature().Results()
	if results.Len() == 1 {
		return c.targs.apply(results.At(0).Type())
	}
	return c.targs.apply(tuple(parts(results)))
}

func (c *call) result(results record) value {
	if len(results) == 1 {
		return results[0]
	}
	return results
}

// name returns the callee as a message names it.
func (c *call) name() string {
	if c.IsInvoke() {
		return short(c.Value.Type()) + "." + c.Method.Name()
	}
	if fn, ok := c.callee.(function); ok && fn.code != nil {
		if obj := fn.code.Object(); obj != nil && obj.Pkg() != nil && obj.Pkg() != c.pkg {
			return obj.Pkg().Name() + "." + displayName(fn.code)
		}
		return displayName(fn.code)
	}
	if load, ok := c.Value.(*ssa.UnOp); ok {
		switch from := load.X.(type) {
		case *ssa.FieldAddr:
			return under(elem(from.X.Type())).(*types.Struct).Field(from.Field).Name()
		case *ssa.Alloc:
			return from.Comment
		case *ssa.FreeVar, *ssa.Global:
			return from.Name()
		}
	}
	return "a func value"
}

// invoke lowers the call. The result is nil if no run returns from it.
func (c *call) invoke() value {
	if b, ok := c.Value.(*ssa.Builtin); ok {
		return c.builtin(b.Name())
	}
	// The receiver of a type parameter's method may be any value, and a zero one is no nil interface.
	if !c.IsInvoke() || is[*types.Interface](c.typeOf(c.Value)) {
		c.panicUnless(logic.Not(isNil(c.callee)))
	}
	if c.IsInvoke() && c.at != nil {
		if resolved := c.resolve(); resolved != nil {
			c = resolved
		} else if _, isFunc := c.callee.(function); isFunc {
			return c.dynamic()
		}
	}
	if c.at == nil {
		return nil
	}
	fn, _ := c.callee.(function)
	if body, ok := c.rangeBodyOf(); ok && !c.isModel(c.fn) {
		defer c.offerInvariants(body)()
	}
	switch {
	case fn.choices != nil:
		return c.either(fn)
	case fn.code == nil:
		return c.dynamic()
	case c.isModel(c.declared(fn.code)) && !token.IsExported(outermost(c.declared(fn.code)).Name()):
		return c.intrinsic(c.declared(fn.code).Name())
	case c.isModel(c.declared(fn.code)):
		fn.code, fn.targs = c.declared(fn.code), typeArguments(fn.code, fn.targs)
		return c.enter(fn)
	}
	if obj, ok := fn.code.Object().(*types.Func); ok && !isWrapper(fn.code) {
		if result, modelled := c.library(funcName(obj)); modelled {
			return result
		}
		if fn.targs == nil || len(fn.code.TypeArgs()) > 0 || c.argTypes == nil {
			fn.targs = typeArguments(fn.code, fn.targs)
		}
		if fn.code = c.declared(fn.code); c.hasContract(fn.code) {
			return c.byContract(fn)
		}
	}
	return c.follow(fn)
}

// isWrapper reports whether fn is one that go/ssa made to bind or adapt a method's receiver.
func isWrapper(fn *ssa.Function) bool {
	return fn.Synthetic != "" && fn.Blocks != nil && (fn.Origin() == nil || fn.Origin() == fn) && len(fn.TypeArgs()) == 0 || len(fn.FreeVars) > 0
}

// resolve returns the call of the method itself, where the receiver's type is evident, or else nil.
func (c *call) resolve() *call {
	recv, t := c.callee, c.typeOf(c.Value)
	if boxed, ok := recv.(iface); ok {
		recv, t = boxed.dynamic, boxed.typ
	}
	if t == nil || isTypeParam(t) {
		return nil
	}
	obj, path, _ := types.LookupFieldOrMethod(t, false, c.Method.Pkg(), c.Method.Name())
	method, _ := obj.(*types.Func)
	if method == nil || len(path) > 1 || !c.awareOf(method.Pkg()) {
		return nil
	}
	code := c.Package.prog.FuncValue(method.Origin())
	if code == nil {
		return nil
	}
	owner := t
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		if owner = ptr.Elem(); !is[*types.Pointer](method.Signature().Recv().Type()) {
			recv, t = c.load(recv, owner), owner
		}
	}
	resolved := *c
	resolved.callee = function{id: logic.Elem(c.opaqueSort(funcType), 1), code: code, targs: bind(method.Origin().Signature().RecvTypeParams(), parts(owner))}
	resolved.args, resolved.argTypes = append([]value{recv}, c.args...), append([]types.Type{t}, c.types()...)
	return &resolved
}

// dynamic lowers a call of code that is not evident.
func (c *call) dynamic() value {
	if c.IsInvoke() && lockKind(funcName(c.Method)) != notLock {
		result, _ := c.library(funcName(c.Method))
		return result
	}
	if pure := c.pure(c.CallCommon); pure != nil {
		c.restsOn(verdict.Assumption{Kind: verdict.PureCall, Place: verdict.Place{Pos: c.pures[pure], Text: pure.Name()}})
		return c.byEffects(new(Effects), false)
	}
	if fn := c.demanding(); fn != "" && c.muted == 0 && c.target.Kind != Caller {
		refuse("a call of %s that may be of %s, whose precondition cannot be checked here", c.name(), fn)
	}
	e := c.callEffects(c.CallCommon)
	if c.Package.callee(c.Value) == nil || c.IsInvoke() {
		return c.byEffects(e, true)
	}
	unknown := Effects{Traits: callsUnknown}
	unknown.add(e)
	return c.byEffects(&unknown, false)
}

// demanding returns the name of a function with a precondition that a dynamic call may be of, or "".
func (c *call) demanding() (name string) {
	for obj, contract := range c.contracts {
		if !demands(contract) || name != "" && name < obj.Name() {
			continue
		}
		fn, sig := c.Package.prog.FuncValue(obj), obj.Signature()
		plain := types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic())
		switch {
		case c.IsInvoke():
			if sig.Recv() != nil && obj.Name() == c.Method.Name() && mayCoincide(plain, c.Signature()) {
				name = obj.Name()
			}
		case c.escapes[fn] && (mayCoincide(plain, c.Signature()) || sig.Recv() != nil && c.Signature().Params().Len() == sig.Params().Len()+1):
			name = obj.Name()
		}
	}
	return name
}
