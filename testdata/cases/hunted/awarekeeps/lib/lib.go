package lib

//reach:ensures result >= 0
func Zero() int { return 0 }

type Settings struct{ p *int }

func (s *Settings) Bind(p *int) { s.p = p }

func (s *Settings) Set(v int) { *s.p = v }
