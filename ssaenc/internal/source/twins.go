package source

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// FindTwinsAndErrors looks for conversions between pointers to structs, and for errors that never change.
func (p *Program) FindTwinsAndErrors() {
	made, assigned := map[*ssa.Global]bool{}, map[*ssa.Global]bool{}
	for _, fn := range p.Funcs {
		Instructions(fn, func(instr ssa.Instruction) {
			switch instr := instr.(type) {
			case *ssa.UnOp:
				return
			case *ssa.ChangeType:
				p.addTwins(instr.X.Type(), instr.Type())
			case *ssa.Convert:
				p.addTwins(instr.X.Type(), instr.Type())
			case *ssa.Store:
				global, _ := instr.Addr.(*ssa.Global)
				if call, ok := instr.Val.(*ssa.Call); ok && global != nil && fn == p.Init && makesError(CalleeName(call.Common())) {
					made[global] = true
					return
				}
			}
			for _, operand := range instr.Operands(nil) {
				if global, ok := (*operand).(*ssa.Global); ok {
					assigned[global] = true
				}
			}
		})
	}
	for global := range made {
		if !assigned[global] && global.Pkg.Pkg == p.Pkg {
			p.Errors = append(p.Errors, gotype.ObjectName(global.Object()))
		}
	}
	for global := range assigned {
		p.Errors = slices.DeleteFunc(p.Errors, func(name string) bool { return global.Object() != nil && name == gotype.ObjectName(global.Object()) })
	}
	slices.Sort(p.Errors)
	p.Errors = slices.Compact(p.Errors)
}

func makesError(name string) bool { return name == "errors.New" || name == "fmt.Errorf" }

func (p *Program) addTwins(from, to types.Type) {
	if !gotype.Is[*types.Pointer](from) || !gotype.Is[*types.Pointer](to) || !gotype.Is[*types.Struct](gotype.Elem(from)) || !gotype.Is[*types.Struct](gotype.Elem(to)) {
		return
	}
	if pair := [2]string{gotype.Erased(gotype.Elem(from)), gotype.Erased(gotype.Elem(to))}; pair[0] != pair[1] && !slices.Contains(p.Twins, pair) {
		p.Twins = append(p.Twins, pair)
	}
}

// TwinsOf returns the names of the types that a pointer to the struct type t may be converted to, its own first.
func (p *Program) TwinsOf(t types.Type) []string {
	names := []string{gotype.Erased(t)}
	for i := 0; i < len(names); i++ {
		for _, pair := range p.Twins {
			if j := slices.Index(pair[:], names[i]); j >= 0 && !slices.Contains(names, pair[1-j]) {
				names = append(names, pair[1-j])
			}
		}
	}
	return names
}
