package lib

type Counter struct{ P *int }

func (c Counter) Int63() int64 { *c.P++; return 1 }
func (c Counter) Seed(int64)   {}
