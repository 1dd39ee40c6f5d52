// Package hooks knows of no directive.
package hooks

import "reflect"

var registered []func()

func Register(f func()) { registered = append(registered, f) }

func Fire() {
	for _, f := range registered {
		f()
	}
}

func Double(n int) int { return 2 * n }

func Set[T any](p *T, v T) { *p = v }

func Wipe(v any) { reflect.ValueOf(v).Elem().SetZero() }

func Fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}
