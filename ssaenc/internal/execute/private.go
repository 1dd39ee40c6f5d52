package execute

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/memory"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// A channel or a WaitGroup that a function has made, and given only to goroutines that do not pass it on, is
// private. To use it synchronizes the function with those goroutines, and with no others.

func isWaitGroup(t types.Type) bool { return gotype.IsNamed(t, "sync.WaitGroup") }

// privacyOf returns the privacy of the channel or WaitGroup that v is, or that the variable at v holds, or nil.
func (l *Lowering) privacyOf(v memory.Value) *memory.Privacy {
	var x term
	switch v := v.(type) {
	case memory.Scalar:
		if v.Sort == l.OpaqueSort(memory.ChanType) {
			x = v.Term
		}
	case memory.Pointer:
		if len(v) == 1 && v[0].Local != nil {
			return l.privacyOf(l.At.Get(v[0].Local))
		}
		if len(v) == 1 && v[0].IsWhole() && isWaitGroup(v[0].Root.Typ) {
			x = v[0].Args[0]
		}
	}
	if x == nil || l.Private[x.Key] == nil || l.Private[x.Key].Find().Lost {
		return nil
	}
	return l.Private[x.Key]
}

// privateMeans returns the privacies that outlast the start of a goroutine, and whether it synchronizes by nothing else.
func (c *call) privateMeans() (kept []*memory.Privacy, isolated bool) {
	fn, _ := c.callee.(memory.Function)
	if fn.Code == nil || c.Body(fn.Code) == nil || c.Of(fn.Code, fn.Targs).Has(effects.CallsUnknown|effects.Spawns) {
		return nil, false
	}
	code, private := c.Body(fn.Code), map[ssa.Value]bool{}
	for i, v := range slices.Concat(c.args, fn.Bindings) {
		p := c.privacyOf(v)
		if p == nil || c.KeepsInput(fn.Code, fn.Targs, i) {
			continue
		}
		if kept = append(kept, p); i < len(code.Params) {
			private[code.Params[i]] = true
		} else if free := code.FreeVars[i-len(code.Params)]; c.LocalAt(free) == nil || c.LocalAt(free).IsFixed() {
			private[free] = true
		}
	}
	return kept, c.meetsOnlyBy(code, fn.Targs, private)
}

// meetsOnlyBy reports whether code synchronizes by nothing but the given parameters and captured variables.
func (c *call) meetsOnlyBy(code *ssa.Function, targs gotype.Binding, private map[ssa.Value]bool) bool {
	only := true
	use := func(v ssa.Value) {
		load, ok := v.(*ssa.UnOp)
		only = only && (private[v] || private[c.Source(v)] || ok && private[load.X])
	}
	source.Instructions(code, func(instr ssa.Instruction) {
		switch instr := instr.(type) {
		case *ssa.Send:
			use(instr.Chan)
		case *ssa.UnOp:
			if instr.Op == token.ARROW {
				use(instr.X)
			}
		case *ssa.Select:
			for _, state := range instr.States {
				use(state.Chan)
			}
		case ssa.CallInstruction:
			call := instr.Common()
			_, builtin := call.Value.(*ssa.Builtin)
			switch name := source.CalleeName(call); {
			case name == "close" || name == "sync.WaitGroup.Done":
				use(call.Args[0])
			case builtin || c.MarkOf(instr) != nil:
			case call.IsInvoke() || c.Callee(call.Value) == nil:
				only = false
			default:
				only = only && !c.Of(c.Resolve(c.Callee(call.Value), targs)).Has(effects.Synchronizes)
			}
		}
	})
	return only
}
