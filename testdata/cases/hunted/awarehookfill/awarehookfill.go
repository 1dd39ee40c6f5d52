package awarehookfill

import "cases/hunted/awarehookfill/core"
import "cases/hunted/awarehookfill/lib"

// expect: caught
func Install() { core.Hook = lib.Fill[*core.Node] }
