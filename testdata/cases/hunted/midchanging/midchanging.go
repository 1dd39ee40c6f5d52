package midchanging

import "cases/hunted/midchanging/core"
import "cases/hunted/midchanging/ops"

// expect: caught
func Bad(n *core.Node) { ops.Table["fill"](n.Kids(), n) }
