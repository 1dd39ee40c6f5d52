package lib

import "io"

type Closers struct{ list []io.Closer }

func (c *Closers) Add(x io.Closer) { c.list = append(c.list, x) }

func (c *Closers) CloseAll() {
	for _, x := range c.list {
		_ = x.Close()
	}
}
