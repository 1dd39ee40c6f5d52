package helperlendmap

import "cases/hunted/helperlendmap/core"

type Defaults struct{ Base *core.Node }

// expect: caught
func (d *Defaults) Apply(deps map[string]*core.Node) { deps["base"] = d.Base }
