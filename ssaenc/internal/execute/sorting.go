package execute

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// isSorted reports whether an interface that holds a t is made only to be sorted, in either direction, which keeps no hold of it.
func (f *frame) isSorted(boxed ssa.Value, t types.Type) bool {
	return isOnlyPassed(boxed, func(name string, result ssa.Value) bool {
		if name != "sort.Reverse" {
			return strings.HasPrefix(name, "sort.")
		}
		return f.SwapsOnly(t) && isOnlyPassed(result, func(name string, _ ssa.Value) bool { return name == "sort.Sort" || name == "sort.Stable" })
	})
}

// isOnlyPassed reports whether each use of v is a call that is wanted.
func isOnlyPassed(v ssa.Value, wanted func(callee string, result ssa.Value) bool) bool {
	return v.Referrers() != nil && !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		return !ok || !wanted(source.CalleeName(call.Common()), call)
	})
}

// SwapsOnly implements library.Callbacks.
func (f *frame) SwapsOnly(t types.Type) bool {
	for _, name := range []string{"Len", "Less", "Swap"} {
		m, ok := f.MethodOf(t, types.NewFunc(0, nil, name, nil))
		if !ok || m.Code == nil || f.HasContract(m.Code) {
			return false
		}
		if body := f.Body(m.Code); name == "Swap" && (body == nil || !source.SwapsElements(body)) || name != "Swap" && !f.tellsOnlyByResult(f.Of(m.Code, m.Targs)) {
			return false
		}
	}
	return true
}

func (f *frame) tellsOnlyByResult(e *effects.Effects) bool {
	return e.IsHarmless() && !f.catching() && f.LossOf(e, "").Empty() && (!e.Touches() || f.Footprint == nil && !f.Known.Lends)
}
