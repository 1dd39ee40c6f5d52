package ops

import "cases/hunted/midtable/core"

var Table = map[string]func(a, b *core.Node){"link": core.Link}
