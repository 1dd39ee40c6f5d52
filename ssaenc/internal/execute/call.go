package execute

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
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
	callee memory.Value // nil for a built-in
	args   []memory.Value
	ghosts []memory.Value
	// argTypes, if not nil, are the types of args, which are then not those of Args.
	argTypes []types.Type
	deferred bool
}

func (f *frame) prepare(common *ssa.CallCommon) *call {
	c := &call{CallCommon: common, frame: f, args: f.getAll(common.Args), ghosts: f.ghosts[common.Pos()]}
	if _, builtin := common.Value.(*ssa.Builtin); !builtin {
		c.callee = f.Get(common.Value)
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
		return c.targs.Apply(results.At(0).Type())
	}
	return c.targs.Apply(gotype.Tuple(gotype.Parts(results)))
}

func (c *call) result(results memory.Record) memory.Value {
	if len(results) == 1 {
		return results[0]
	}
	return results
}

// name returns the callee as a message names it.
func (c *call) name() string {
	if c.IsInvoke() {
		return gotype.Short(c.Value.Type()) + "." + c.Method.Name()
	}
	if fn, ok := c.callee.(memory.Function); ok && fn.Code != nil {
		if obj := fn.Code.Object(); obj != nil && obj.Pkg() != nil && obj.Pkg() != c.Pkg {
			return obj.Pkg().Name() + "." + source.DisplayName(fn.Code)
		}
		return source.DisplayName(fn.Code)
	}
	if load, ok := c.Value.(*ssa.UnOp); ok {
		switch from := load.X.(type) {
		case *ssa.FieldAddr:
			return gotype.Under(gotype.Elem(from.X.Type())).(*types.Struct).Field(from.Field).Name()
		case *ssa.Alloc:
			return from.Comment
		case *ssa.FreeVar, *ssa.Global:
			return from.Name()
		}
	}
	return "a func value"
}

// invoke lowers the call. The result is nil if no run returns from it.
func (c *call) invoke() memory.Value {
	if b, ok := c.Value.(*ssa.Builtin); ok {
		return c.builtin(b.Name())
	}
	// The receiver of a type parameter's method may be any value, and a zero one is no nil interface.
	if !c.IsInvoke() || gotype.Is[*types.Interface](c.TypeOf(c.Value)) {
		c.PanicUnless(logic.Not(memory.IsNil(c.callee)))
	}
	if c.IsInvoke() && c.At != nil {
		if resolved := c.resolve(); resolved != nil {
			c = resolved
		} else if _, isFunc := c.callee.(memory.Function); isFunc {
			return c.dynamic()
		}
	}
	if c.At == nil {
		return nil
	}
	fn, _ := c.callee.(memory.Function)
	if body, ok := c.rangeBodyOf(); ok && !c.IsModel(c.fn) {
		defer c.offerInvariants(body)()
	}
	switch {
	case fn.Choices != nil:
		return c.either(fn)
	case fn.Code == nil:
		return c.dynamic()
	case c.IsModel(c.Declared(fn.Code)) && !token.IsExported(source.Outermost(c.Declared(fn.Code)).Name()):
		return c.intrinsic(c.Declared(fn.Code).Name())
	case c.IsModel(c.Declared(fn.Code)):
		fn.Code, fn.Targs = c.Declared(fn.Code), source.TypeArguments(fn.Code, fn.Targs)
		return c.enter(fn)
	}
	if obj, ok := fn.Code.Object().(*types.Func); ok && !isWrapper(fn.Code) {
		if result, modelled := c.library(gotype.FuncName(obj)); modelled {
			return result
		}
		if fn.Targs == nil || len(fn.Code.TypeArgs()) > 0 || c.argTypes == nil {
			fn.Targs = source.TypeArguments(fn.Code, fn.Targs)
		}
		if fn.Code = c.Declared(fn.Code); c.HasContract(fn.Code) {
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
	recv, t := c.callee, c.TypeOf(c.Value)
	if boxed, ok := recv.(memory.Iface); ok {
		recv, t = boxed.Dynamic, boxed.Typ
	}
	if t == nil || gotype.IsTypeParam(t) {
		return nil
	}
	obj, path, _ := types.LookupFieldOrMethod(t, false, c.Method.Pkg(), c.Method.Name())
	method, _ := obj.(*types.Func)
	if method == nil || len(path) > 1 || !c.AwareOf(method.Pkg()) {
		return nil
	}
	code := c.SSA.FuncValue(method.Origin())
	if code == nil {
		return nil
	}
	owner := t
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		if owner = ptr.Elem(); !gotype.Is[*types.Pointer](method.Signature().Recv().Type()) {
			recv, t = c.Load(recv, owner), owner
		}
	}
	resolved := *c
	resolved.callee = memory.Function{Id: logic.Elem(c.OpaqueSort(memory.FuncType), 1), Code: code, Targs: gotype.Bind(method.Origin().Signature().RecvTypeParams(), gotype.Parts(owner))}
	resolved.args, resolved.argTypes = append([]memory.Value{recv}, c.args...), append([]types.Type{t}, c.types()...)
	return &resolved
}

// dynamic lowers a call of code that is not evident.
func (c *call) dynamic() memory.Value {
	if c.IsInvoke() && effects.LockKind(gotype.FuncName(c.Method)) != effects.NotLock {
		result, _ := c.library(gotype.FuncName(c.Method))
		return result
	}
	if pure := c.Pure(c.CallCommon); pure != nil {
		c.RestsOn(verdict.Assumption{Kind: verdict.PureCall, Place: verdict.Place{Pos: c.Pures[pure], Text: pure.Name()}})
		return c.byEffects(new(effects.Effects), false)
	}
	if fn := c.demanding(); fn != "" && c.Muted == 0 && !c.Target.Lenient {
		source.Refuse("a call of %s that may be of %s, whose precondition cannot be checked here", c.name(), fn)
	}
	e := c.CallEffects(c.CallCommon)
	if c.Program.Callee(c.Value) == nil || c.IsInvoke() {
		return c.byEffects(e, true)
	}
	unknown := effects.Effects{Traits: effects.CallsUnknown}
	unknown.Add(e)
	return c.byEffects(&unknown, false)
}

// demanding returns the name of a function with a precondition that a dynamic call may be of, or "".
func (c *call) demanding() (name string) {
	for obj, contract := range c.Contracts {
		if !source.Demands(contract) || name != "" && name < obj.Name() {
			continue
		}
		fn, sig := c.SSA.FuncValue(obj), obj.Signature()
		plain := types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic())
		switch {
		case c.IsInvoke():
			if sig.Recv() != nil && obj.Name() == c.Method.Name() && gotype.MayCoincide(plain, c.Signature()) {
				name = obj.Name()
			}
		case c.Escapes[fn] && (gotype.MayCoincide(plain, c.Signature()) || sig.Recv() != nil && c.Signature().Params().Len() == sig.Params().Len()+1):
			name = obj.Name()
		}
	}
	return name
}
