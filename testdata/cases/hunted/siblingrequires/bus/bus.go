package bus

import "cases/hunted/siblingrequires/core"

var Hook func(a, b *core.Node)

func Notify(n *core.Node) { Hook(n, n) }
