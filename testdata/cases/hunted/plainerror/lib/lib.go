package lib

type Lazy func() string

func (l Lazy) Error() string { return l() }
