package source

import (
	"fmt"
	"go/token"
)

// UnsupportedError is the error for a function that uses something that is not modelled.
type UnsupportedError struct {
	Pos  token.Pos
	What string
}

func (u *UnsupportedError) Error() string { return u.What }

// Refuse gives up on the function, or on following the callee that is being lowered.
func Refuse(format string, args ...any) { panic(&UnsupportedError{What: fmt.Sprintf(format, args...)}) }
