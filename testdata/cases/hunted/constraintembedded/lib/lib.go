package lib

type Link[T any] struct{ Next *T }

func (l *Link[T]) SetNext(n *T) { l.Next = n }
