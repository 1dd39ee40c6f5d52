package bus

import "cases/hunted/registerrequires/core"

type Bus struct{ hook func(a, b *core.Node) }

func (b *Bus) On(f func(a, b *core.Node)) { b.hook = f }

func (b *Bus) Notify(n *core.Node) { b.hook(n, n) }
