package ops

import "cases/hunted/midchanging/core"

var Table = map[string]func([]*core.Node, *core.Node){"fill": core.Fill}
