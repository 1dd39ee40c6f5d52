package edit

import "cases/hunted/siblingiface/core"

type Filler struct{ With *core.Node }

func (f Filler) See(s []*core.Node) { s[0] = f.With }
