package midtable

import "cases/hunted/midtable/core"
import "cases/hunted/midtable/ops"

// expect: caught
func Bad(n *core.Node) { ops.Table["link"](n, n) }
