//go:build go1.22

package oracle

import (
	"reflect"
	"strings"
)

// Private returns the address of a field that another package does not export.
// The holder is a struct or a pointer to one, and names is a selector such as "root.next".
func Private[T any](holder any, names string) *T {
	v := reflect.Indirect(reflect.ValueOf(holder))
	for _, name := range strings.Split(names, ".") {
		f, _ := v.Type().FieldByName(name)
		v = unlock(v, f.Index[0])
	}
	return v.Addr().Interface().(*T)
}

// unlock returns field i of a struct, usable even if it is not exported.
func unlock(v reflect.Value, i int) reflect.Value {
	if !v.CanAddr() {
		v = duplicate(v)
	}
	f := v.Field(i)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}

// duplicate returns a new variable with the value of v.
func duplicate(v reflect.Value) reflect.Value {
	w := reflect.New(v.Type()).Elem()
	w.Set(v)
	return w
}
