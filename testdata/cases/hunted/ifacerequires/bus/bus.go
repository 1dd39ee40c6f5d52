package bus

import "cases/hunted/ifacerequires/core"

type Joiner interface{ Join(a, b *core.Node) }

type Bus struct{ J Joiner }

func (b *Bus) Notify(n *core.Node) { b.J.Join(n, n) }
