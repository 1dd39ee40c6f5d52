package effects_test

import (
	"go/types"
	"reflect"
	"testing"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

const everyInstruction = `package p
type number int
type pair struct{ a, b int }
func both() (pair, [2]int) { return pair{}, [2]int{} }
func one() pair { return pair{} }
func array() [2]int { return [2]int{} }
func F[T ~string | ~[]byte](t T, n int, q *pair, err error) bool {
	c, m, s := make(chan int), map[int]int{}, make([]int, n)
	defer func() { n++ }()
	go one()
	_, _ = both()
	m[one().a] = m[array()[n]] + q.a + s[1:][0] + int(number(n)) + int(int8(n)) + (*[1]int)(s)[0] + len([]byte(t))
	for range m {
		c <- 1
	}
	select {
	case <-c:
	default:
		panic(any(err).(int))
	}
	return n > 0 && n < 9
}`

func TestEveryInstructionHasARule(t *testing.T) {
	p := lowertest.Build(t, everyInstruction)
	// The lowering asks for no debugging information.
	fn, seen := p.Function(t, "F"), map[string]bool{"DebugRef": true}
	source.Instructions(fn, func(instr ssa.Instruction) { seen[reflect.TypeOf(instr).Elem().Name()] = true })
	if p.Of(fn, nil).Has(effects.Anything | effects.CallsUnknown) {
		t.Error("some instruction takes the worst case")
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes}, reflect.TypeFor[ssa.Function]().PkgPath())
	if err != nil {
		t.Fatal(err)
	}
	scope := loaded[0].Types.Scope()
	instruction := scope.Lookup("Instruction").Type().Underlying().(*types.Interface)
	for _, name := range scope.Names() {
		if obj, ok := scope.Lookup(name).(*types.TypeName); ok && obj.Exported() && types.Implements(types.NewPointer(obj.Type()), instruction) && !seen[name] {
			t.Errorf("the sample has no ssa.%s", name)
		}
	}
}

// These stand for the instructions of a later go/ssa.
type (
	newStatement struct{ *ssa.Store }
	newValue     struct{ *ssa.BinOp }
)

func TestAnInstructionWithoutARuleMayDoAnything(t *testing.T) {
	for _, stranger := range []ssa.Instruction{newStatement{new(ssa.Store)}, newValue{new(ssa.BinOp)}} {
		p := lowertest.Build(t, "package p\nfunc F(n int) int { return n + 1 }")
		fn := p.Function(t, "F")
		if !p.Of(fn, nil).IsHarmless() {
			t.Fatal("the function does harm as it is")
		}
		for i, instr := range fn.Blocks[0].Instrs {
			switch instr := instr.(type) {
			case *ssa.Store:
				if _, wanted := stranger.(newStatement); wanted {
					fn.Blocks[0].Instrs[i] = newStatement{instr}
				}
			case *ssa.BinOp:
				if _, wanted := stranger.(newValue); wanted {
					fn.Blocks[0].Instrs[i] = newValue{instr}
				}
			}
		}
		a := effects.New(p.Program, nil)
		if a.Solve(); !a.Of(fn, nil).Has(effects.Anything) || !a.Of(fn, nil).Has(effects.CallsUnknown) {
			t.Errorf("a %T does not take the worst case", stranger)
		}
	}
}
