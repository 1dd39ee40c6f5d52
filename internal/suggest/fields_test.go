package suggest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

func TestLikelyLists(t *testing.T) {
	for source, want := range map[string]string{
		"type T struct{ key int; other *int; value []T }":                   "[]",
		"type T struct{ next, prev *T }":                                    "[[next] [prev]]",
		"type T struct{ left, right, parent *T }":                           "[[left right] [left] [right] [parent]]",
		"type T struct{ Parent, FirstChild, PrevSibling *T }":               "[[FirstChild] [Parent PrevSibling] [Parent] [PrevSibling]]",
		"type T struct{ inputs []*T; in_edges map[*T]bool }":                "[[inputs] [in_edges]]",
		"type T[K comparable] struct{ kids map[K]*T[K]; parents [2]*T[K] }": "[[kids] [parents]]",
		"type T struct{ links; up int }; type links struct{ next, up *T }":  "[[next]]",
		"type T struct{ *T; *other }; type other struct{ next *T }":         "[[T]]",
	} {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, "", "package p; "+source, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := new(types.Config).Check("p", fset, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(likelyLists(EdgeFields(pkg.Scope().Lookup("T").Type().(*types.Named)))); got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}
