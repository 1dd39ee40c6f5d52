package effects_test

import (
	"fmt"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

// A cell is a piece of real memory, with the place that it is and what it held when it was found.
type cell struct {
	name  string
	place effects.Place
	value reflect.Value
	held  string
}

// shallow returns what v holds, without following a reference or calling a method.
func shallow(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Map:
		return fmt.Sprint(v.Pointer())
	case reflect.Slice:
		return fmt.Sprint(v.Pointer(), v.Len(), v.Cap())
	case reflect.Interface:
		return shallow(v.Elem())
	case reflect.Struct:
		return v.Type().String()
	default:
		return fmt.Sprint(v)
	}
}

func (c cell) now() string {
	if c.place.Root == effects.Entries {
		return fmt.Sprint(c.value)
	}
	return shallow(c.value)
}

// cellsAt returns the cells in v, which lies at a place, and those of all that it leads to.
func cellsAt(p *lowertest.Package, name string, at effects.Place, v reflect.Value) (cells []cell) {
	t := gotype.FieldType(at.Type, at.Path)
	if v.Kind() != reflect.Struct && v.Kind() != reflect.Array {
		return append(cellsBehind(p, name, t, v), cell{name, at, v, shallow(v)})
	}
	for i := 0; v.Kind() == reflect.Struct && i < v.NumField(); i++ {
		field := at
		field.Path = append(slices.Clip(at.Path), i)
		cells = append(cells, cellsAt(p, name+"."+v.Type().Field(i).Name, field, v.Field(i))...)
	}
	return cells
}

// cellsBehind returns the cells that v, of type t, leads to.
func cellsBehind(p *lowertest.Package, name string, t types.Type, v reflect.Value) (cells []cell) {
	switch kind := v.Kind(); {
	case v.IsZero():
	case kind == reflect.Pointer:
		return cellsAt(p, name, effects.Place{Root: effects.Variable, Type: gotype.Elem(t)}, v.Elem())
	case kind == reflect.Interface && v.Elem().Kind() == reflect.Pointer:
		return cellsBehind(p, name, types.NewPointer(p.Pkg.Scope().Lookup(v.Elem().Type().Elem().Name()).Type()), v.Elem())
	case kind == reflect.Map:
		return []cell{{name + "[key]", effects.Place{Root: effects.Entries, Type: t}, v, fmt.Sprint(v)}}
	case kind == reflect.Slice:
		for _, element := range v.Slice(0, v.Cap()).Seq2() {
			cells = append(cells, cellsAt(p, name+"[i]", effects.Place{Root: effects.Elements, Type: gotype.Elem(t)}, element)...)
		}
	}
	return cells
}

// literalsByKey returns the function literals that are values in a map literal, by their keys.
func literalsByKey(p *lowertest.Package) map[string]*ssa.Function {
	found := map[string]*ssa.Function{}
	for n := range ast.Preorder(p.File) {
		pair, ok := n.(*ast.KeyValueExpr)
		if !ok {
			continue
		}
		key, ok := pair.Key.(*ast.BasicLit)
		if i := slices.IndexFunc(p.Funcs, func(fn *ssa.Function) bool { return fn.Pos() == pair.Value.Pos() }); ok && i >= 0 {
			name, _ := strconv.Unquote(key.Value)
			found[name] = p.Funcs[i]
		}
	}
	return found
}

func TestEffectsCoverWhatTheStandardLibraryDoes(t *testing.T) {
	p := lowertest.Build(t, lowertest.Text(t, "standard_calls_test.go"))
	file := filepath.Join(t.TempDir(), "text")
	if err := os.WriteFile(file, []byte("some text to read"), 0o600); err != nil {
		t.Fatal(err)
	}
	counters := effects.Place{Root: effects.Global, Type: p.Type(t, "calls"), Name: gotype.ObjectName(p.Pkg.Scope().Lookup("calls"))}
	never, _ := reflect.TypeOf(calls).FieldByName("never")
	untouched := counters
	untouched.Path = never.Index
	literals, bounded := literalsByKey(p), 0
	for name, call := range standardCalls {
		t.Run(name, func(t *testing.T) {
			w := newWorld(file)
			cells := slices.Concat(cellsAt(p, "calls", counters, reflect.ValueOf(&calls).Elem()), cellsBehind(p, "w", p.Type(t, "*world"), reflect.ValueOf(w)))
			call(w)
			written := slices.DeleteFunc(cells, func(c cell) bool { return c.now() == c.held })
			if len(written) == 0 {
				t.Fatal("the call does nothing that can be seen")
			}
			e := p.Of(literals[name], nil)
			if e.Has(effects.CallsUnknown | effects.Anything) {
				return
			}
			if bounded++; e.Write(untouched).Old || calls.never != 0 {
				t.Error("the effects have a write of a variable that nothing names")
			}
			for _, c := range written {
				if !e.Write(c.place).Old {
					t.Errorf("the effects leave out the write of %s", c.name)
				}
			}
		})
	}
	// To call unknown code covers everything, and so would pass without telling anything.
	if t.Logf("%d calls, %d with effects that are not the worst case", len(standardCalls), bounded); 2*bounded < len(standardCalls) {
		t.Error("most calls have the worst case for their effects")
	}
}
