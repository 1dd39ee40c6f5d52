package siblingrequires

import "cases/hunted/siblingrequires/core"
import "cases/hunted/siblingrequires/bus"

// expect: caught
func Wire() { bus.Hook = core.Link }
