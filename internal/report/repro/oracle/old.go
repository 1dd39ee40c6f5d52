//go:build go1.22

package oracle

import "reflect"

// Snapshot keeps the state on entry, so that it can be looked at after the call.
func (h *Heap) Snapshot() {
	h.traverse(func(v reflect.Value, variable bool) {
		if variable && v.Kind() != reflect.Struct && v.Kind() != reflect.Array {
			h.memory = append(h.memory, v)
		}
		if v.Kind() == reflect.Map && !v.IsNil() {
			h.memory = append(h.memory, reflect.ValueOf(v.Interface()))
		}
	})
	h.rewind = h.checkpoint()
}

// checkpoint returns a function that gives the memory its present contents again.
func (h *Heap) checkpoint() func() {
	refill := func(to, from reflect.Value) {
		to.Clear()
		for entry := from.MapRange(); entry.Next(); {
			to.SetMapIndex(entry.Key(), entry.Value())
		}
	}
	saved := make([]reflect.Value, len(h.memory))
	for i, v := range h.memory {
		if v.CanAddr() {
			saved[i] = duplicate(v)
		} else {
			saved[i] = reflect.MakeMap(v.Type())
			refill(saved[i], v)
		}
	}
	return func() {
		for i, v := range h.memory {
			if v.CanAddr() {
				v.Set(saved[i])
			} else {
				refill(v, saved[i])
			}
		}
	}
}

// Old is old(E): it puts the heap back as it was on entry for as long as read runs.
func Old[T any](h *Heap, read func() T) T {
	restore, rewound := h.checkpoint(), h.rewound
	defer func() { restore(); h.rewound = rewound }()
	h.rewind()
	h.rewound = true
	return read()
}
