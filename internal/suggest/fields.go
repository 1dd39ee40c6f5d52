package suggest

import (
	"go/types"
	"slices"
	"strings"
	"unicode"
)

// EdgeFields returns the names of the fields of a type, its embedded structs' included, that hold pointers to it.
func EdgeFields(node *types.Named) (names []string) {
	var walk func(t types.Type)
	walk = func(t types.Type) {
		fields, ok := t.Underlying().(*types.Struct)
		if !ok {
			return
		}
		for field := range fields.Fields() {
			// A promoted field can be hidden by another of its name.
			selected, _, _ := types.LookupFieldOrMethod(node, true, node.Obj().Pkg(), field.Name())
			if selected == field && holds(field.Type(), node) {
				names = append(names, field.Name())
			} else if field.Embedded() {
				walk(field.Type())
			}
		}
	}
	walk(node)
	return names
}

func holds(field types.Type, node *types.Named) bool {
	pointsToNode := func(t types.Type) bool {
		pointer, ok := t.Underlying().(*types.Pointer)
		if !ok {
			return false
		}
		named, ok := types.Unalias(pointer.Elem()).(*types.Named)
		return ok && named.Origin() == node
	}
	switch t := field.Underlying().(type) {
	case *types.Array:
		return pointsToNode(t.Elem())
	case *types.Slice:
		return pointsToNode(t.Elem())
	case *types.Map:
		return pointsToNode(t.Key()) || pointsToNode(t.Elem())
	}
	return pointsToNode(field)
}

// backWords are the words in the names of fields that usually point against the others.
var backWords = []string{
	"ancestor", "back", "backward", "caller", "dependent", "enclosing", "in", "incoming", "outer", "owner",
	"parent", "pred", "predecessor", "prev", "previous", "rdep", "rev", "reverse", "root", "super", "up",
}

func pointsBack(field string) bool {
	var spaced strings.Builder
	for _, r := range field {
		if !unicode.IsLower(r) {
			spaced.WriteByte(' ')
		}
		if unicode.IsLetter(r) {
			spaced.WriteRune(unicode.ToLower(r))
		}
	}
	return slices.ContainsFunc(strings.Fields(spaced.String()), func(word string) bool {
		return slices.Contains(backWords, strings.TrimSuffix(word, "s")) || slices.Contains(backWords, word)
	})
}

// likelyLists returns the lists to try, each before its parts: the fields that point forward, those
// that point back, then each alone. A field and its back pointer together nearly always form a cycle.
func likelyLists(fields []string) (lists [][]string) {
	var forward, back []string
	for _, field := range fields {
		if pointsBack(field) {
			back = append(back, field)
		} else {
			forward = append(forward, field)
		}
	}
	for _, group := range [][]string{forward, back} {
		if len(group) > 1 {
			lists = append(lists, group)
		}
		for _, field := range group {
			lists = append(lists, []string{field})
		}
	}
	return lists
}
