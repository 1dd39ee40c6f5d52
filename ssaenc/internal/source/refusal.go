package source

import (
	"fmt"
	"go/token"
)

// UnsupportedError is the error for a function that uses something that is not modelled.
type UnsupportedError struct {
	Pos  token.Pos
	What string
	// Cause, if not nil, is why a callee was not followed, which led to this.
	Cause *UnsupportedError
}

func (u *UnsupportedError) Error() string { return u.What }

// Refuse gives up on the function, or on following the callee that is being lowered.
func Refuse(format string, args ...any) { panic(&UnsupportedError{What: fmt.Sprintf(format, args...)}) }

// First returns the refusal that led to this one, not the calls on the way from it.
func (u *UnsupportedError) First() *UnsupportedError {
	if u.Cause == nil {
		return u
	}
	return u.Cause.First()
}
