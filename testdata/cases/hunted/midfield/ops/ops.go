package ops

import "cases/hunted/midfield/core"

type Editor struct{ Join func(a, b *core.Node) }

func NewEditor() *Editor { return &Editor{Join: core.Link} }
