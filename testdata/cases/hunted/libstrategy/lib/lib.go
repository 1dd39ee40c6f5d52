package lib

type Policy[T any] interface{ Place([]T, T) }

type front[T any] struct{}

func (front[T]) Place(s []T, v T) { s[0] = v }

type Editor[T any] struct{ policy Policy[T] }

func NewEditor[T any]() *Editor[T] { return &Editor[T]{front[T]{}} }

func (e *Editor[T]) Put(s []T, v T) { e.policy.Place(s, v) }
