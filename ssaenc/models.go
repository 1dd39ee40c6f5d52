package ssaenc

import (
	_ "embed" // for the source of the models
	"go/ast"
	"go/parser"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// Library functions that call back in a loop are modelled in Go, and followed like any other callee.
//
//go:embed models.go.txt
var modelSource string

const modelPath = "reachvet/models"

// readModels returns the package of models, with marks.
func (p *Package) readModels() (*types.Package, []*ast.File, *types.Info) {
	file, err := parser.ParseFile(p.fset, "models.go", modelSource, parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	info := newInfo()
	pkg, err := new(types.Config).Check(modelPath, p.fset, []*ast.File{file}, info)
	if err != nil {
		panic(err)
	}
	copier := newCopier(info, p.marker.copied)
	p.marker.info = copier.to
	return pkg, copier.files([]*ast.File{file}), copier.to
}

func (p *Package) isModel(fn *ssa.Function) bool { return outermost(fn).Pkg == p.models }

// model lowers the call as one of a model, with the given type arguments.
func (c *call) model(name string, args []value, targs ...types.Type) value {
	fn, inner := c.models.Func(name), *c
	inner.args = args
	return inner.enter(function{code: fn, targs: bind(fn.Signature.TypeParams(), targs)})
}

// iterator returns an iterator of package slices or maps. seq, if not nil, says what it yields all at once.
func (c *call) iterator(name string, seq *sequence) value {
	fn := c.model(name, c.args, parts(under(c.typeOf(c.Args[0])))...).(function)
	fn.sequence = seq
	return fn
}

// rangeBodyOf returns the body of the range statement that the call runs, if it is one.
func (c *call) rangeBodyOf() (function, bool) {
	if len(c.args) != 1 {
		return function{}, false
	}
	body, ok := c.args[0].(function)
	return body, ok && body.code != nil && body.code.Synthetic == rangeBody
}

// drive lowers a range over an iterator that is not followed. It may yield anything, and do e in between.
func (c *call) drive(body function, e *Effects, keeps bool) {
	rest := *c
	rest.args, rest.argTypes = nil, []types.Type{}
	c.drivers = append(c.drivers, func() { rest.byEffects(e, keeps) })
	defer func() { c.drivers = c.drivers[:len(c.drivers)-1] }()
	yielded := parts(body.targs.apply(body.code.Signature.Params()))
	c.model([...]string{"Drive0", "Drive1", "Drive2"}[len(yielded)], c.args, yielded...)
}

// intrinsic lowers the functions that the models declare for what Go cannot say.
func (c *call) intrinsic(name string) value {
	if name == "advance" {
		c.drivers[len(c.drivers)-1]()
		return nil
	}
	return c.unknown("what an iterator yields", c.resultType())
}

// offerInvariants makes the invariants of a range over a function guesses for the iterator's own loops.
// It returns the function that withdraws them.
func (c *call) offerInvariants(body function) (withdraw func()) {
	known := c.offered
	instructions(body.code, func(instr ssa.Instruction) {
		mk := c.markOf(instr)
		if mk == nil || mk.before == nil || mk.loop.Pos() != body.code.Syntax().Pos() || c.muted > 0 {
			return
		}
		for _, clause := range mk.invariants {
			c.offered = append(slices.Clip(c.offered), func() *heap.Claim {
				return c.bodyScope(mk, func(i int) value {
					arg := instr.(*ssa.Call).Call.Args[i]
					load, loaded := arg.(*ssa.UnOp)
					if loaded {
						arg = load.X
					}
					captured, ok := arg.(*ssa.FreeVar)
					if !ok {
						refuse("an invariant that names a variable of its own range statement")
					}
					v := body.bindings[slices.Index(body.code.FreeVars, captured)]
					if loaded {
						return c.scope.in(c.at.state).deref(v, body.targs.apply(load.Type()))
					}
					return v
				}).claim(clause.Expr)
			})
		}
	})
	return func() { c.offered = known }
}

// either lowers a call of one of two function values.
func (c *call) either(fn function) value {
	results := c.newVariable("results", nil)
	for i, choice := range fn.choices {
		c.only(logic.Iff(fn.cond, logic.Truth(i == 0)), func() {
			chosen := *c
			chosen.callee = choice
			if v := chosen.invoke(); c.at != nil && v != nil {
				c.at.set(results, v)
			}
		})
	}
	if c.at == nil {
		return nil
	}
	defer delete(c.at.vars, results)
	return c.at.get(results)
}
