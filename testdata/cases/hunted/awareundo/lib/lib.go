package lib

//reach:ensures result >= 0
func Zero() int { return 0 }

type Undo[T any] struct {
	p   *T
	old T
}

func (u *Undo[T]) Save(p *T) { u.p, u.old = p, *p }

func (u *Undo[T]) Rollback() { *u.p = u.old }
