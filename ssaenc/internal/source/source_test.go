package source_test

import (
	"go/types"
	"maps"
	"slices"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

func TestDirectivesBecomeMarksThatDoNothing(t *testing.T) {
	p := lowertest.Build(t, `package p
func F(n int, p *int) {
	x := 1
	{
		x := 2
		//reach:assert x == 2
		_ = x
	}
	//reach:invariant i >= x
	for i := x; i < n; i++ {
	}
}`)
	var seen [][]int // the lines that declare the variables of each mark with a directive
	fn := p.Function(t, "F")
	source.Instructions(fn, func(instr ssa.Instruction) {
		if m := p.MarkOf(instr); m != nil && len(m.Steps)+len(m.Invariants) > 0 {
			var lines []int
			for _, v := range m.Vars {
				lines = append(lines, p.Fset.Position(v.Pos()).Line)
			}
			slices.Sort(lines)
			seen = append(seen, lines)
		}
	})
	if want := [][]int{{5}, {3, 10}}; !slices.EqualFunc(seen, want, slices.Equal) {
		t.Errorf("the marks name the variables of the lines %v, want %v", seen, want)
	}
	if p.Of(fn, nil).WritesOld() {
		t.Error("a mark writes")
	}
}

func TestLoops(t *testing.T) {
	for body, want := range map[string]struct {
		loops, depth int
		irreducible  bool
	}{
		"if n > 0 { n-- }":                            {0, 0, false},
		"for n > 0 { n-- }":                           {1, 1, false},
		"for n > 0 { break }":                         {0, 0, false},
		"for range n {}; for range s {}":              {2, 1, false},
		"for range n { for range s { continue } }":    {2, 2, false},
		"a: for range n { for { continue a } }":       {1, 1, false},
		"a: n--; if n > 0 { goto a }":                 {1, 1, false},
		"if n > 0 { goto b }; a: n++; b: n--; goto a": {irreducible: true},
	} {
		p := lowertest.Build(t, "package p\nfunc F(n int, s []int) {"+body+"}")
		g := p.FlowGraph(p.Function(t, "F"))
		if g.Irreducible != want.irreducible {
			t.Errorf("%s: irreducible is %v", body, g.Irreducible)
		}
		if g.Irreducible {
			continue
		}
		loops, depth := map[*source.Loop]bool{}, 0
		for b, lp := range g.Inner {
			if loops[lp] = true; lp != g.Top && !lp.Header.Dominates(b) {
				t.Errorf("%s: a loop is entered past its head", body)
			}
		}
		delete(loops, g.Top)
		for lp := range loops {
			depth = max(depth, len(slices.DeleteFunc(slices.Collect(maps.Keys(loops)), func(outer *source.Loop) bool { return !lp.Within(outer) })))
		}
		if len(loops) != want.loops || depth != want.depth {
			t.Errorf("%s: %d loops to a depth of %d, want %+v", body, len(loops), depth, want)
		}
	}
}

func TestLocals(t *testing.T) {
	for body, want := range map[string]struct{ local, fixed bool }{
		"x := 1; use(x)":                                {true, true},
		"x := 1; x = 2; use(x)":                         {true, false},
		"x := 1; func() { use(x) }()":                   {true, true},
		"x := 1; func() { x++ }()":                      {true, false},
		"var x int; f := func() { use(x) }; x = 1; f()": {true, false},
		"var x int; for range 2 { x = 1 }; use(x)":      {true, false},
		"var x struct{ n int }; x.n = 1; use(x.n)":      {true, false},
		"x := 1; kept = &x":                             {},
		"x := 1; func() { kept = &x }()":                {},
		"var x struct{ n int }; kept = &x.n":            {},
		"var x [2]int; use(len(x[:]))":                  {},
		"var x counter; x.add()":                        {},
		"var x counter; f := x.add; f()":                {},
	} {
		p := lowertest.Build(t, "package p\nvar kept *int\ntype counter int\nfunc (*counter) add() {}\nfunc use(int) {}\nfunc F() {"+body+"}")
		var x *ssa.Alloc
		source.Instructions(p.Function(t, "F"), func(instr ssa.Instruction) {
			if alloc, ok := instr.(*ssa.Alloc); ok && alloc.Comment == "x" {
				x = alloc
			}
		})
		if l := p.LocalAt(x); x == nil || (l != nil) != want.local || l != nil && l.IsFixed() != want.fixed {
			t.Errorf("%s: x is %+v, want %+v", body, l, want)
		}
	}
}

func TestTheOpenOrderOfEvaluation(t *testing.T) {
	for body, want := range map[string]bool{
		"use(n.x, f())":                    true,
		"use(n.x+1, f())":                  true,
		"use(m[0], f())":                   true,
		"use(n.x, <-c)":                    true,
		"keep([]int{n.x, f()})":            true,
		"use(f(), n.x)":                    false,
		"use(id(n.x), f())":                false,
		"y := n.x; use(0, f()); use(y, 0)": false,
	} {
		p := lowertest.Build(t, "package p\ntype N struct{ x int }\nfunc f() int { return 0 }\nfunc id(x int) int { return x }\n"+
			"func use(int, int) {}\nfunc keep([]int) {}\nfunc F(n *N, m map[int]int, c chan int) {"+body+"}")
		open := false
		for _, earlier := range p.FlowGraph(p.Function(t, "F")).Open {
			open = open || slices.ContainsFunc(earlier, readsHeap)
		}
		if open != want {
			t.Errorf("%s: whether a read may come after a later call is %v", body, open)
		}
	}
}

func readsHeap(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		_, isField := instr.X.(*ssa.FieldAddr)
		return isField
	case *ssa.Lookup:
		return true
	}
	return false
}

func TestImportedBodiesHaveTheTypesOfTheirCallers(t *testing.T) {
	p := lowertest.Build(t, `package p
import ("container/list"; "strings"; "sync/atomic")
func F(l *list.List, b *strings.Builder, n *int32) { l.PushBack(0); l.Front().Next(); b.Len(); strings.Fields(""); atomic.AddInt32(n, 1) }`)
	bodies, bodiless := 0, []string{}
	source.Instructions(p.Function(t, "F"), func(instr ssa.Instruction) {
		call, ok := instr.(*ssa.Call)
		if !ok || call.Call.StaticCallee() == nil {
			return
		}
		callee := call.Call.StaticCallee()
		body := p.Body(callee)
		if body == nil {
			if bodiless = append(bodiless, callee.Name()); !p.IsAssembly(callee) {
				t.Errorf("%s has no body, and is not in assembly", callee)
			}
			return
		}
		bodies++
		if !slices.EqualFunc(body.Params, call.Call.Args, func(param *ssa.Parameter, arg ssa.Value) bool { return types.Identical(param.Type(), arg.Type()) }) {
			t.Errorf("the body of %s takes %v", callee, body.Params)
		}
	})
	if bodies != 5 || !slices.Equal(bodiless, []string{"AddInt32"}) {
		t.Errorf("%d callees have a body, and %v none", bodies, bodiless)
	}
}
