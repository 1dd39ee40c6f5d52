package ops

import "cases/hunted/factoryrequires/core"

var table = map[string]func(a, b *core.Node){"link": core.Link}

func Pick(name string) func(a, b *core.Node) { return table[name] }
