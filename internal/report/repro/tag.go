package repro

import (
	"go/types"
	"strconv"
	"strings"

	"github.com/reachvet/reachvet/internal/verdict"
)

// tagOf returns the name that tells the test of fn from the others in its package: "Merge" or
// "List_Push". File names must differ in more than case, so List.push beside it is "List_push_2".
func tagOf(fn *types.Func) string {
	tag := flatName(fn)
	earlier := 0
	compare := func(other *types.Func) {
		if fileStem(flatName(other)) == fileStem(tag) && verdict.NameOf(other) < verdict.NameOf(fn) {
			earlier++
		}
	}
	for _, name := range fn.Pkg().Scope().Names() {
		switch obj := fn.Pkg().Scope().Lookup(name).(type) {
		case *types.Func:
			compare(obj)
		case *types.TypeName:
			if named, ok := obj.Type().(*types.Named); ok {
				for method := range named.Methods() {
					compare(method)
				}
			}
		}
	}
	if earlier > 0 {
		tag += "_" + strconv.Itoa(earlier+1)
	}
	return tag
}

// fileStem drops leading underscores, since the go command ignores such files.
func fileStem(tag string) string { return strings.ToLower(strings.TrimLeft(tag, "_")) }

func flatName(fn *types.Func) string { return strings.Replace(verdict.NameOf(fn), ".", "_", 1) }
