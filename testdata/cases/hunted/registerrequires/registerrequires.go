package registerrequires

import "cases/hunted/registerrequires/core"
import "cases/hunted/registerrequires/bus"

// expect: caught
func Wire(b *bus.Bus) { b.On(core.Link) }
