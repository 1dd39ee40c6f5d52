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
