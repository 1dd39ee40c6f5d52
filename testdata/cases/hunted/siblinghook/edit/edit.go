package edit

import "cases/hunted/siblinghook/core"

func Fill(s []*core.Node, n *core.Node) { s[0] = n }
