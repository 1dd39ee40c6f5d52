package confirm

import (
	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/interp"
)

// isAfter reports whether the nodes that were there on entry now point where the counterexample's second heap says.
// That heap leaves out what the proof does not use, so a field that is nil in both of its heaps may hold anything.
func (s *scene) isAfter() bool {
	for _, o := range s.After.Objects {
		if c := s.cells[o.ID]; c != nil && o.Node && !s.shows(o.Value, c) {
			return false
		}
	}
	return true
}

func (s *scene) shows(shown verdict.Value, c *interp.Cell) bool {
	switch shown := shown.(type) {
	case verdict.Struct, verdict.Array:
		return s.showsAll(parts(shown), c.Parts)
	case verdict.Inner:
		return true
	}
	return s.stands(shown, c.Get(interp.Now)) || shown == nil && (c.Born > 0 || s.stands(nil, c.Get(0)))
}

func (s *scene) showsAll(shown []verdict.Value, cells []*interp.Cell) bool {
	for i := range min(len(shown), len(cells)) {
		if !s.shows(shown[i], cells[i]) {
			return false
		}
	}
	return true
}

// stands reports whether a value of the counterexample may stand for one of the run, as far as pointers go.
func (s *scene) stands(shown verdict.Value, v interp.Value) bool {
	switch v := v.(type) {
	case interp.Iface:
		if boxed, ok := shown.(verdict.Interface); ok {
			return v.Type != nil && s.stands(boxed.Value, v.Value)
		}
	case *interp.Cell:
		p, ok := shown.(verdict.Pointer)
		return !ok && v == nil || ok && v != nil && (len(p.Path) > 0 || s.cells[p.Object] == v || s.cells[p.Object] == nil && s.isNew(v))
	case interp.Slice:
		view, _ := shown.(verdict.Slice)
		for _, o := range s.After.Objects {
			if o.ID == view.Array && !s.showsAll(parts(o.Value)[min(view.Offset, len(parts(o.Value))):], v.Elems) {
				return false
			}
		}
		return view.Len == len(v.Elems)
	}
	return true
}

// isNew reports whether c is none of the counterexample's first heap.
func (s *scene) isNew(c *interp.Cell) bool {
	for _, old := range s.cells {
		if old == c {
			return false
		}
	}
	return true
}
