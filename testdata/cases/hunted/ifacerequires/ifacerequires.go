package ifacerequires

import "cases/hunted/ifacerequires/core"
import "cases/hunted/ifacerequires/bus"

type linker struct{}

//reach:requires a != nil && !path(b, a)
func (linker) Join(a, b *core.Node) { core.Link(a, b) }

// expect: caught
func Wire() *bus.Bus { return &bus.Bus{J: linker{}} }
