package bus

import "cases/hunted/siblinghook/core"

var Hook func([]*core.Node, *core.Node)

func Notify(n *core.Node) { Hook(n.Kids(), n) }
