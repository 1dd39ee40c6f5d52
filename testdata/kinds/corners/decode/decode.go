// Package decode knows of no directive, and writes through a pointer that its signature does not show.
package decode

func One[T any](into T) {
	if p, ok := any(into).(*int); ok {
		*p = 1
	}
}
