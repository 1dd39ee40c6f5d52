package lib

//reach:edges next
type T struct {
	next *T
	N    int
}

type lazy struct{ t *T }

func (l lazy) Error() string { l.t.N++; return "e" }

//go:noinline
func Err(t *T) error { return lazy{t} }
