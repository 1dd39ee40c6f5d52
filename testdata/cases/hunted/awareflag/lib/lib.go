package lib

//reach:ensures result >= 0
func Zero() int { return 0 }

type Registry struct{ s []int }

func (r *Registry) Track(s []int) { r.s = s }

func (r *Registry) Reset() { clear(r.s) }
