package lowertest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// BuildProbes builds a file of a test, in which each function whose name begins with "probe" has one parameter
// and one result. These are made of integers and bools, in structs and arrays.
//
// Each gets a second parameter, and the postcondition that the result differs from it. So the results that
// its heap program allows are the values of that parameter for which the postcondition can fail.
func BuildProbes(t testing.TB, name string) *Package {
	t.Helper()
	text := Text(t, name)
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
	check(t, err)
	for _, decl := range slices.Backward(file.Decls) {
		if fn, ok := decl.(*ast.FuncDecl); ok && strings.HasPrefix(fn.Name.Name, "probe") {
			start, closing := fn.Pos()-file.FileStart, fn.Type.Params.Closing-file.FileStart
			text = text[:start] + "//reach:ensures result != observed\n" + text[start:closing] +
				", observed " + types.ExprString(fn.Type.Results.List[0].Type) + text[closing:]
		}
	}
	return Build(t, text)
}

// NameOf returns the name with which a function is declared.
func NameOf[In, Out any](fn func(In) Out) string {
	name := runtime.FuncForPC(reflect.ValueOf(fn).Pointer()).Name()
	return name[strings.LastIndex(name, ".")+1:]
}

// A Probe is a function both compiled and lowered.
type Probe[In, Out any] struct {
	real    func(In) Out
	prog    *heap.Program
	in, out []*logic.Term
	// returns says that some run returns the result out.
	returns *logic.Term
}

// NewProbe lowers fn, which is in the file from which BuildProbes has built p.
func NewProbe[In, Out any](t testing.TB, p *Package, fn func(In) Out, unroll int) *Probe[In, Out] {
	t.Helper()
	l := p.Lower(t, NameOf(fn), unroll)
	leaves := func(i int) []*logic.Term { return l.Flatten(l.Entry.Params[i], l.Target.Fn.Params[i].Type()) }
	probe := &Probe[In, Out]{real: fn, prog: l.Prog, in: leaves(0), out: leaves(1), returns: logic.False}
	assumed := []*logic.Term{logic.True} // one for each Open that is not yet closed
	for _, in := range l.Prog.Instrs {
		switch top := len(assumed) - 1; {
		case in.Op == heap.Open:
			assumed = append(assumed, assumed[top])
		case in.Op == heap.Close:
			assumed = assumed[:top]
		case in.Op == heap.Assume:
			assumed[top] = logic.And(assumed[top], logic.Implies(in.Guard, in.Cond))
		case in.Op == heap.Assert && in.Obligation.Exit != nil:
			probe.returns = logic.Or(probe.returns, logic.And(assumed[top], in.Guard, logic.Not(in.Cond)))
		}
	}
	return probe
}

// A Leaf is one integer or bool in a result.
type Leaf struct {
	// Name is such as ".items[2]".
	Name string
	// Real is its value in the compiled run, and Lowered that in a run of the heap program.
	Real, Lowered *logic.Term
}

// A Trial is what a probe does with one input.
type Trial[Out any] struct {
	Result   Out
	Panicked bool
	Leaves   []Leaf
	// Returns says that the heap program has a run that returns the lowered leaves.
	Returns *logic.Term
}

// Try runs the compiled function, and gives the heap program the same input.
func (p *Probe[In, Out]) Try(in In) (trial Trial[Out]) {
	func() {
		defer func() { trial.Panicked = recover() != nil }()
		trial.Result = p.real(in)
	}()
	var values []*logic.Term
	for _, leaf := range leavesOf("", reflect.ValueOf(in)) {
		values = append(values, leaf.Real)
	}
	g := newGrounder(p.prog, p.in, values)
	trial.Leaves = leavesOf("", reflect.ValueOf(trial.Result))
	for i := range trial.Leaves {
		trial.Leaves[i].Lowered = p.out[i]
	}
	returns := g.ground(p.returns)
	trial.Returns = logic.And(returns, logic.And(g.facts...))
	return trial
}

// Agree says that each of the leaves is as it really was.
func Agree(leaves []Leaf) *logic.Term {
	all := logic.True
	for _, leaf := range leaves {
		all = logic.And(all, logic.Eq(leaf.Lowered, leaf.Real))
	}
	return all
}

func leavesOf(name string, v reflect.Value) (leaves []Leaf) {
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			leaves = append(leaves, leavesOf(name+"."+field.Name, value)...)
		}
		return leaves
	case reflect.Array:
		for i := range v.Len() {
			leaves = append(leaves, leavesOf(fmt.Sprintf("%s[%d]", name, i), v.Index(i))...)
		}
		return leaves
	case reflect.Bool:
		return []Leaf{{Name: name, Real: logic.Truth(v.Bool())}}
	default:
		return []Leaf{{Name: name, Real: logic.N(int(v.Int()))}}
	}
}
