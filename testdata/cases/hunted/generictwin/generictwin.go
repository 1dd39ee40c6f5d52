package generictwin

//reach:invariant self.N >= 0
type T struct{ N int }

type raw struct{ N int }

func neg[P *T | *raw](p P) { (*raw)(p).N = -1 }

// expect: caught
func F(t *T) {
	neg(t)
}
