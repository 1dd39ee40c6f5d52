package repro

import (
	"go/constant"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/reachvet/reachvet/annot"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A workshop makes counterexamples for testdata/handmade without a solver.
type workshop struct {
	*packages.Package
	contracts, lib *annot.Package
	heap           verdict.Heap
}

func newWorkshop(t *testing.T, dir string) *workshop {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: dir}, "./lib", ".")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatalf("loading: %v", err)
	}
	read := func(p *packages.Package, imports ...*annot.Package) *annot.Package {
		contracts := annot.Read(annot.Input{Fset: p.Fset, Files: p.Syntax, Pkg: p.Types, Info: p.TypesInfo, Imports: imports})
		for _, e := range contracts.Errors {
			t.Fatalf("%s: %s", p.Fset.Position(e.Pos), e.Message)
		}
		return contracts
	}
	w := &workshop{Package: pkgs[1], lib: read(pkgs[0])}
	w.contracts = read(pkgs[1], w.lib)
	return w
}

type (
	value  = verdict.Value
	fields = map[string]value
)

func to(id verdict.ObjectID, path ...int) value { return verdict.Pointer{Object: id, Path: path} }
func number(n int64) value                      { return verdict.Basic{Value: constant.MakeInt64(n)} }
func text(s string) value                       { return verdict.Basic{Value: constant.MakeString(s)} }

func (w *workshop) typ(expr string) types.Type {
	tv, err := types.Eval(w.Fset, w.Types, w.Syntax[0].Name.Pos(), expr)
	if err != nil {
		panic(err)
	}
	return tv.Type
}

// add adds the next object. The value of a struct is its fields.
func (w *workshop) add(name, typ string, v any) *verdict.Object {
	o := &verdict.Object{ID: verdict.ObjectID(len(w.heap.Objects) + 1), Name: name, Type: w.typ(typ), Nested: strings.Contains(name, ".")}
	if o.Value, _ = v.(value); o.Value == nil {
		var s verdict.Struct
		for f := range o.Type.Underlying().(*types.Struct).Fields() {
			s = append(s, v.(fields)[f.Name()])
		}
		o.Value = s
	}
	w.heap.Objects = append(w.heap.Objects, o)
	return o
}

// run returns a real run on the objects added so far, which breaks the function's postcondition.
func (w *workshop) run(name string, args ...value) *verdict.Counterexample {
	obj := w.Types.Scope().Lookup(name)
	if receiver, method, ok := strings.Cut(name, "."); ok {
		obj, _, _ = types.LookupFieldOrMethod(w.Types.Scope().Lookup(receiver).Type(), true, w.Types, method)
	}
	fn := obj.(*types.Func).Origin()
	c := &verdict.Counterexample{Real: true, Func: fn, Contract: w.contracts.Funcs[fn], Before: w.heap, Exit: &verdict.ExitClause{}}
	w.heap = verdict.Heap{}
	if c.Contract != nil && len(c.Contract.Ensures) > 0 {
		c.Exit.Expr = c.Contract.Ensures[0].Expr
	}
	bind := func(v *types.Var) {
		c.Args = append(c.Args, verdict.Binding{Name: v.Name(), Type: v.Type(), Value: args[len(c.Args)]})
	}
	if recv := fn.Signature().Recv(); recv != nil {
		bind(recv)
	}
	for param := range fn.Signature().Params().Variables() {
		bind(param)
	}
	return c
}

// breaking makes c break the invariant of the type that pointer points to.
func (w *workshop) breaking(pointer types.Type, c *verdict.Counterexample) *verdict.Counterexample {
	instance := pointer.(*types.Pointer).Elem().(*types.Named)
	for _, s := range append(w.lib.Structs, w.contracts.Structs...) {
		if s.Name == instance.Obj() {
			c.Exit = &verdict.ExitClause{Expr: s.Invariants[0].Expr, Struct: s, Instance: instance}
		}
	}
	return c
}

func (w *workshop) verdict(examples ...*verdict.Counterexample) []*verdict.Package {
	pkg := &verdict.Package{Fset: w.Fset, Types: w.Types}
	for _, c := range examples {
		pkg.Failures = append(pkg.Failures, &verdict.Failure{Answer: verdict.Refuted, Counterexample: c})
	}
	return []*verdict.Package{pkg}
}

func (w *workshop) nodeExamples() []*verdict.Counterexample {
	w.add("l", "Node", fields{"_": number(1), "hook": verdict.Opaque(1), "guard": verdict.Struct{nil, verdict.Struct{number(1)}}})
	class := w.run("Class", to(1), to(1))
	class.Exit = &verdict.ExitClause{Class: annot.DAG, Edges: class.Contract.FootprintEdges}

	w.add("l", "Node", fields{"right": to(3)})
	w.add("r", "Node", fields{})
	w.add("n1", "Node", fields{})
	merge := w.run("Merge", to(1), to(2))

	w.add("a", "Node", fields{"left": to(2)})
	w.add("b", "Node", fields{"left": to(1), "right": to(3)})
	w.add("n1", "Node", fields{})
	local := w.run("Local", to(1), to(2))

	w.add("t", "Node", fields{})
	w.add("func", "Node", fields{"left": to(3)})
	w.add("n1", "Node", fields{"left": to(2)})
	ghosts := w.run("Ghosts", to(1), nil, to(2))
	ghosts.Ghosts = []verdict.Binding{{Value: verdict.Set{2, 3}}, {Value: number(-1)}}

	w.add("a", "Node", fields{})
	total := w.run("Total", to(1), nil, nil, nil)

	w.add("a", "Node", fields{"left": to(1)})
	interior := w.run("Interior", to(1), to(1, 1))

	global := func(name string, v value) []verdict.Global {
		return []verdict.Global{{Var: w.Types.Scope().Lookup(name).(*types.Var), Value: v}}
	}
	w.add("current", "Node", fields{"val": number(-4)})
	globals := w.run("Globals")
	globals.Before.Globals, globals.After.Globals = global("current", to(1)), global("published", to(2))

	w.add("s", "Slot", fields{"anchor": verdict.Inner{Object: 2}, "spare": verdict.Array{nil, verdict.Inner{Object: 3}}})
	w.add("s.anchor", "Timer", fields{"next": to(3), "slot": to(1)})
	w.add("s.spare[1]", "Timer", fields{"next": to(2), "slot": to(1)})
	rewind := w.breaking(w.typ("*Slot"), w.run("Slot.Rewind", to(1)))

	w.add("l", "lib.List", fields{"root": verdict.Inner{Object: 2}})
	w.add("l.root", "lib.Item", fields{"next": to(3)})
	w.add("n1", "lib.Item", fields{"rank": number(2)})
	foreign := w.breaking(w.typ("*lib.Item"), w.run("Foreign", to(1), verdict.Struct{to(2)}))

	return []*verdict.Counterexample{class, merge, local, ghosts, total, interior, globals, rewind, foreign}
}

func (w *workshop) containerExamples() []*verdict.Counterexample {
	// The cycle passes through one slot of each kind.
	w.add("a", "Task", fields{"links": verdict.Struct{verdict.Array{nil, to(3)}}, "deps": verdict.Slice{Array: 6, Len: 1, Cap: 3}})
	w.add("b", "Task", fields{"keyed": verdict.MapRef{Object: 7}})
	w.add("n1", "Task", fields{"named": verdict.MapRef{Object: 8}})
	w.add("n2", "Task", fields{"set": verdict.MapRef{Object: 9}})
	w.add("n3", "Task", fields{"out": verdict.Slice{Array: 10, Len: 1, Cap: 1}})
	w.add("a.deps", "[3]*Task", verdict.Array{to(2), to(1)})
	w.add("b.keyed", "map[Wire]int", verdict.Map{})
	w.add("n1.named", "map[string]*Task", verdict.Map{{Key: text("k"), Value: to(4)}})
	w.add("n2.set", "map[*Task]bool", verdict.Map{{Key: to(5)}})
	w.add("n3.out", "[]*Wire", verdict.Array{to(11)})
	w.add("wire", "Wire", fields{"to": to(2)})
	slots := w.run("Slots", to(1), to(2))

	w.add("a", "Task", fields{"deps": verdict.Slice{Array: 2, Offset: 1, Len: 2, Cap: 2}})
	w.add("array", "[]*Task", verdict.Array{})
	shared := w.run("Shared", to(1), verdict.Slice{Array: 2, Len: 2, Cap: 3})

	w.add("a", "Task", fields{"named": verdict.MapRef{Object: 2}})
	w.add("b", "map[string]*Task", verdict.Map{{Key: text("")}, {Key: text("\"\n")}})
	w.add("n1", "Task", fields{"named": verdict.MapRef{Object: 2}})
	keys := w.run("Keys", to(1), nil)

	w.add("s", "Scaled", fields{})
	w.add("inner", "Group", fields{"parts": verdict.Slice{Array: 3, Len: 2, Cap: 2}})
	w.add("parts", "[2]Shape", verdict.Array{verdict.Interface{Type: w.typ("*Group")}, verdict.Interface{Type: w.typ("*Scaled"), Value: to(1)}})
	wrap := w.run("Wrap", to(1), verdict.Interface{Type: w.typ("*Group"), Value: to(2)})

	w.add("set", "map[string]bool", verdict.Map{{Key: text("a")}, {Key: text("b")}})
	order := w.run("Order", verdict.MapRef{Object: 1})

	return []*verdict.Counterexample{slots, shared, keys, wrap, order}
}

func (w *workshop) valueExamples() []*verdict.Counterexample {
	first := w.add("c", "Cell[int, int]", fields{"next": to(2), "key": verdict.Opaque(7)})
	second := w.add("n1", "Cell[int, int]", fields{"key": verdict.Opaque(3), "value": verdict.Opaque(3)})
	rekey := w.run("Cell.Rekey", to(1), verdict.Opaque(3))
	w.breaking(rekey.Args[0].Type, rekey)
	first.Type, second.Type = rekey.Exit.Instance, rekey.Exit.Instance

	some := verdict.Opaque(1)
	constrained := w.run("Constrained", some, verdict.Opaque(2), nil, some, some, some, some,
		verdict.Basic{Value: constant.MakeUnknown()}, verdict.Interface{Type: types.Typ[types.Int8], Value: number(3)})

	w.add("n1", "Node", fields{})
	return []*verdict.Counterexample{
		rekey, constrained, w.run("Narrow", number(128), nil), w.run("narrow", number(256)), w.run("Slot.Windows", nil),
	}
}
