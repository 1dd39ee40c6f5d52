// Package lib has a function that keeps one invariant only because another holds.
package lib

import "errors"

var ErrBusy = errors.New("busy")

//reach:invariant self.Step >= 0
type Config struct{ Step int }

//reach:invariant self.N >= 0
type Counter struct{ N int }

// expect: proved
func Reset(c *Counter, to *Config) { c.N = to.Step }

// expect: proved
func Tally() func() int {
	n := 0
	return func() int {
		n--
		return n
	}
}

// Clear cannot be given a field that no code takes the address of.
//
// expect: proved
func Clear(p *int8) { *p = -1 }

//reach:invariant self.level >= 0
type Gauge struct{ level int8 }
