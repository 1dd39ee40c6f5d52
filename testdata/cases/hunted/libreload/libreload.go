package libreload

import "cases/hunted/libreload/lib"

//reach:invariant self.cfg != nil && self.cfg.Max > 0
type Pool struct{ cfg *lib.Config }

func New() *Pool {
	c := lib.Current()
	if c == nil || c.Max <= 0 {
		return nil
	}
	return &Pool{c}
}

// expect: caught
func Refresh() {
	lib.Reload()
}
