package lib

type Ref[T any] struct{ P *T }

func (r *Ref[T]) Set(v T) { *r.P = v }
