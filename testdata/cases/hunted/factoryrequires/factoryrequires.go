package factoryrequires

import "cases/hunted/factoryrequires/core"
import "cases/hunted/factoryrequires/ops"

// expect: caught
func Bad(n *core.Node) { ops.Pick("link")(n, n) }
