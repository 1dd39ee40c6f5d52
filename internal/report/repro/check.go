package repro

import (
	"fmt"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/annot"
)

// limitFootprint evaluates the footprint, if the clause depends on it. A type invariant speaks of the whole heap.
func (c *compiler) limitFootprint() {
	contract, exit := c.example.Contract, c.example.Exit
	if contract == nil || contract.Footprint == nil || exit.Struct != nil {
		return
	}
	local := exit.Expr == nil
	var note func(e annot.Expr)
	note = func(e annot.Expr) {
		switch e := e.(type) {
		case *annot.Call:
			local = local || e.Edges != nil || e.Func == annot.Footprint
		case *annot.Bound:
			if i := slices.IndexFunc(contract.Lets, func(l *annot.Let) bool { return l.Var == e.Var }); i >= 0 {
				inspect(contract.Lets[i].Value, note)
			}
		}
	}
	if inspect(exit.Expr, note); !local {
		return
	}
	c.oracle.use("Enter")
	footprint := c.elsewhere(true, contract.Footprint.Expr)
	c.entry = append(c.entry, c.method(c.theHeap(), "Limit", footprint).text)
}

// clause returns what the test checks, as the user wrote it.
func (c *compiler) clause() string {
	switch exit := c.example.Exit; {
	case exit.Expr != nil:
		return exit.Expr.Text()
	case exit.Class == annot.DAG:
		return "acyclic()"
	}
	return "zopg()"
}

// check returns the statement that fails if the clause is false. The variables of an outermost
// forall become loops, so that the message can name their values.
func (c *compiler) check(t, callee string) string {
	exit := c.example.Exit
	var loops, with, values []string
	loop := func(v *annot.Var, domain code, name string) {
		loops = append(loops, fmt.Sprintf("for _, %s := range %s {\n", name, domain.text))
		with, values = append(with, v.Name+" = %s"), append(values, c.method(c.theHeap(), "Describe", primary(name)).text)
	}
	promise := "its postcondition"
	if exit.Struct != nil {
		promise = "the invariant of " + exit.Struct.Name.Name()
		if self := exit.Struct.Self; mentions(exit.Expr, self) {
			domain, name := c.rangeOver(&annot.Quant{Vars: []*annot.Var{self}}, 0)
			loop(self, domain, name)
		}
	}
	var condition code
	if e := exit.Expr; e != nil {
		for q, ok := e.(*annot.Quant); ok && !q.Exists; q, ok = e.(*annot.Quant) {
			for i, v := range q.Vars {
				domain, name := c.rangeOver(q, i)
				loop(v, domain, name)
			}
			e = q.Body
		}
		condition = c.expr(e)
	} else {
		promise = "the class of its footprint"
		shape := map[annot.Class]string{annot.DAG: "Acyclic", annot.ZOPG: "Zopg"}[exit.Class]
		condition = c.method(c.graph(exit.Edges), shape, c.method(c.theHeap(), "Footprint"))
	}

	message := fmt.Sprintf("%s breaks %s: %s", callee, promise, c.clause())
	failure := fmt.Sprintf("%s.Fatal(%q)", t, message)
	if strings.Contains(message, "%") || len(values) > 0 {
		message = strings.ReplaceAll(message, "%", "%%")
		if len(with) > 0 {
			message += "\nwith " + strings.Join(with, ", ")
		}
		failure = fmt.Sprintf("%s.Fatalf(%q,\n%s)", t, message, strings.Join(values, ", "))
	}
	return fmt.Sprintf("%sif %s {\n%s\n}%s", strings.Join(loops, ""), not(condition).text, failure, strings.Repeat("\n}", len(loops)))
}

func mentions(e annot.Expr, v *annot.Var) (found bool) {
	inspect(e, func(e annot.Expr) {
		if use, ok := e.(*annot.Bound); ok && use.Var == v {
			found = true
		}
	})
	return found
}
