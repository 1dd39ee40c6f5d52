package siblingiface

import "cases/hunted/siblingiface/core"
import "cases/hunted/siblingiface/bus"
import "cases/hunted/siblingiface/edit"

// expect: caught
func Later(n *core.Node) *bus.Bus { return &bus.Bus{V: edit.Filler{With: n}} }
