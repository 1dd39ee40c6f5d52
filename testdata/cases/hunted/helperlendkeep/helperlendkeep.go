package helperlendkeep

import "cases/hunted/helperlendkeep/core"

type Recorder struct{ last []*core.Node }

// expect: caught
func (r *Recorder) Changed(kids []*core.Node) { r.last = kids }

func (r *Recorder) Only(n *core.Node) { r.last = append(r.last[:0], n) }
