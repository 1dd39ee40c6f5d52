package core

//reach:edges deps
//reach:invariant acyclic()
type Node struct{ deps map[string]*Node }

func New() *Node { return &Node{deps: map[string]*Node{}} }

func (n *Node) Dep(k string) *Node { return n.deps[k] }

type Plugin interface{ Apply(map[string]*Node) }

type Runner struct{ Plugins []Plugin }

func (r *Runner) apply(deps map[string]*Node) {
	for _, p := range r.Plugins {
		p.Apply(deps)
	}
}

func (r *Runner) Run(n *Node) { r.apply(n.deps) }
