package earlyerr

import "fmt"

type failer interface{ Fail() error }
type source struct{}

var first = failer(source{}).Fail()

var ErrBad = fmt.Errorf("bad")

// expect: caught
//
//reach:ensures result != nil
func (source) Fail() error {
	return ErrBad
}
