package siblinghook

import "cases/hunted/siblinghook/bus"
import "cases/hunted/siblinghook/edit"

// expect: caught
func Wire() { bus.Hook = edit.Fill }
