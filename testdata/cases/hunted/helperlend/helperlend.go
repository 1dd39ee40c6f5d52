package helperlend

import "cases/hunted/helperlend/core"

// expect: caught
func Watch(n *core.Node) {
	n.OnChange(func(kids []*core.Node) { kids[0] = n })
}
