// Package expr keeps its edges in interfaces.
package expr

type Expr interface{ eval() int }

//reach:edges left right
//reach:invariant acyclic()
type Add struct{ left, right Expr }

//reach:edges arg
type Neg struct{ arg Expr }

//reach:edges args
type Call struct{ args []Expr }

type Lit int

func (a *Add) eval() int  { return a.left.eval() + a.right.eval() }
func (n *Neg) eval() int  { return -n.arg.eval() }
func (c *Call) eval() int { return len(c.args) }
func (l Lit) eval() int   { return int(l) }

// expect: proved
func Sum(a, b Expr) Expr { return &Add{a, b} }

// expect: proved
func Negate(a Expr) Expr { return &Neg{a} }

// expect: proved
func (a *Add) Zero() { a.left = Lit(0) }

// expect: proved
func (a *Add) Simplify() {
	if n, ok := a.left.(*Neg); ok {
		if m, ok := n.arg.(*Neg); ok {
			a.left = m.arg
		}
	}
}

// expect: proved
func (a *Add) Fold() { a.left = Lit(a.left.eval()) }

// expect: refuted
func (n *Neg) Set(e Expr) { n.arg = e }

// expect: refuted
func (c *Call) Push(e Expr) {
	if e != Expr(c) {
		c.args = append(c.args, e)
	}
}

// expect: proved
//
//reach:requires n != nil && !path(e, n)
func (n *Neg) SetSafely(e Expr) { n.arg = e }

// expect: proved
//
//reach:requires target != nil
//reach:ensures result <==> path(e, target)
func Uses(e Expr, target *Neg) bool {
	switch e := e.(type) {
	case *Add:
		return e != nil && (Uses(e.left, target) || Uses(e.right, target))
	case *Neg:
		return e != nil && (e == target || Uses(e.arg, target))
	case *Call:
		for _, arg := range e.args {
			if Uses(arg, target) {
				return true
			}
		}
	}
	return false
}
