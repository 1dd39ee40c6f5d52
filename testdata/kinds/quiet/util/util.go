// Package util knows of no directive.
package util

import "strings"

func Keys[K comparable, V any](m map[K]V) []K {
	keys := make([]K, 0, len(m))
	for k := range m {
		keys = append(keys, k)
	}
	return keys
}

func Filter[T any](s []T, keep func(T) bool) (out []T) {
	for _, x := range s {
		if keep(x) {
			out = append(out, x)
		}
	}
	return out
}

func Max(a, b int) int {
	if a < b {
		return b
	}
	return a
}

func Set[T any](p *T, v T) { *p = v }

func Title(s string) string { return strings.ToUpper(s[:1]) + s[1:] }

type Stack[T any] struct{ items []T }

func (s *Stack[T]) Push(x T) { s.items = append(s.items, x) }
