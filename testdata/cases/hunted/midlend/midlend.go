package midlend

import "cases/hunted/midlend/core"
import "cases/hunted/midlend/mid"

// expect: caught
func Install(x *core.Node) *mid.Bus { return &mid.Bus{Hook: func(s []*core.Node) { s[0] = x }} }
