package lib

type Counter struct{ N int }

func (c *Counter) Dec() { c.N-- }
