package midfield

import "cases/hunted/midfield/core"
import "cases/hunted/midfield/ops"

// expect: caught
//
//reach:requires n != nil && e != nil
func Bad(e *ops.Editor, n *core.Node) { e.Join(n, n) }
