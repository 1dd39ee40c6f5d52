package mid

import "cases/hunted/midlend/core"

type Bus struct{ Hook func([]*core.Node) }

func (b *Bus) Send(s []*core.Node) { b.Hook(s) }

func (b *Bus) Notify(n *core.Node) { b.Send(n.Kids()) }
