package source

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// findTwinsAndErrors looks for conversions between pointers to structs, and for errors that never change.
func (p *Program) findTwinsAndErrors() {
	made, assigned := map[*ssa.Global]bool{}, map[*ssa.Global]bool{}
	for _, fn := range p.Funcs {
		Instructions(fn, func(instr ssa.Instruction) {
			switch instr := instr.(type) {
			case *ssa.UnOp:
				return
			case *ssa.ChangeType:
				p.addTwins(instr.X.Type(), instr.Type())
			case *ssa.MultiConvert:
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
	if pair := [2]string{structName(gotype.Elem(from)), structName(gotype.Elem(to))}; pair[0] != pair[1] && !slices.Contains(p.Twins, pair) {
		p.Twins = append(p.Twins, pair)
	}
}

func structName(t types.Type) string {
	if name := gotype.Origin(t); name != nil {
		return gotype.ObjectName(name)
	}
	return "struct"
}

// StandsAlone reports whether a pointer to the struct type t is never one to a struct of another type.
// Go lets any package convert between pointers to structs with the same fields. But it must name the
// types to do so, and a package that can name an annotated type is one whose conversions are known.
func (p *Program) StandsAlone(t types.Type) bool {
	return p.IsAnnotated(t) && !slices.ContainsFunc(p.Twins, func(pair [2]string) bool { return slices.Contains(pair[:], structName(t)) })
}

// MayAlias reports whether a pointer to an a and a pointer to a b may be to one variable, for some type arguments.
func (p *Program) MayAlias(a, b types.Type) bool {
	if gotype.MayCoincide(gotype.StoredAs(a), gotype.StoredAs(b)) {
		return true
	}
	return gotype.Is[*types.Struct](a) && gotype.Is[*types.Struct](b) && gotype.MayCoincide(gotype.Under(a), gotype.Under(b)) &&
		!p.StandsAlone(a) && !p.StandsAlone(b)
}
