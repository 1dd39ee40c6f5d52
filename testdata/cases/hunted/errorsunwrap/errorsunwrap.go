package errorsunwrap

import "errors"

type T struct{ N int }

func (t *T) Error() string { return "t" }
func (t *T) Is(error) bool { t.N++; return false }

type wrap struct{ err error }

func (w wrap) Error() string { return "w" }
func (w wrap) Unwrap() error { return w.err }

type code int

func (code) Error() string { return "c" }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T) {
	errors.Is(wrap{t}, code(1))
}
