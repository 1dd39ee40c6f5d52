package bus

import "cases/hunted/siblingiface/core"

type Bus struct {
	V interface{ See([]*core.Node) }
}

func (b *Bus) Visit(n *core.Node) { b.V.See(n.Kids()) }
