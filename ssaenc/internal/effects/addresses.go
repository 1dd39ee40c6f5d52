package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// findPointedAt finds the fields whose address is used for more than reading and writing them there and then.
func (p *Analysis) findPointedAt() {
	for _, fn := range p.Funcs {
		source.Instructions(fn, func(instr ssa.Instruction) {
			if field, ok := instr.(*ssa.FieldAddr); ok && slices.ContainsFunc(*field.Referrers(), func(use ssa.Instruction) bool { return PassesOn(use, field) }) {
				owner := gotype.Elem(field.X.Type())
				p.pointedAt.Add(p.Aliases(FieldKey(owner, field.Field), owner)...)
			}
		})
	}
}

func PassesOn(use ssa.Instruction, addr ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	case *ssa.Store:
		return use.Val == addr
	}
	return true
}

// IsPointedAt reports whether any code may have made a pointer to field i of the struct t.
func (p *Analysis) IsPointedAt(t types.Type, i int) bool {
	field := gotype.Under(t).(*types.Struct).Field(i)
	return field.Exported() || field.Pkg() != p.Pkg && p.AwareOf(field.Pkg()) || p.pointedAt.Meet(FieldKey(t, i))
}
