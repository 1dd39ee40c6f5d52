package axioms_test

import (
	"flag"
	"go/types"
	"iter"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/tools/go/packages"
)

var long = flag.Bool("long", false, "evaluate the rules on larger graphs too")

// A family is a list of graphs of one layout.
type family struct {
	layout layout
	graphs []graph
}

func families() (all []family) {
	add := func(l layout, graphs iter.Seq[graph]) { all = append(all, family{l, slices.Collect(graphs)}) }
	for n := 1; n <= 3; n++ {
		add("s", anyDomain(every(n, "s")))
		add("p", anyDomain(every(n, "p")))
		add("pp", anyDomain(unlabelled(every(n, "pp"))))
	}
	add("ps", anyDomain(every(2, "ps")))
	add("ps", anyFootprint(unlabelled(every(3, "ps"))))
	add("p", anyDomain(unlabelled(every(4, "p"))))
	add("p", anyFootprint(unlabelled(every(5, "p"))))
	add("s", unlabelled(every(4, "s")))
	add("s", anyFootprint(unlabelled(loopFree(4))))
	add("s", anyFootprint(unlabelled(dags(5))))
	if *long {
		add("s", anyFootprint(every(4, "s")))
		add("s", anyFootprint(unlabelled(loopFree(5))))
		add("p", anyDomain(unlabelled(every(5, "p"))))
		add("p", anyFootprint(unlabelled(every(6, "p"))))
		add("pp", anyFootprint(unlabelled(every(4, "pp"))))
	}
	return all
}

// TestRules evaluates each rule on every small graph, and each broken rule until a graph refutes it.
func TestRules(t *testing.T) {
	all := families()
	for _, situation := range situations {
		t.Run(situation.name, func(t *testing.T) {
			t.Parallel()
			caught := map[string]bool{}
			graphs, instances := 0, 0
			for _, f := range all {
				if !situation.suits(f.layout) {
					continue
				}
				w := newWorld()
				s := situation.stage(w, f.layout)
				for _, g := range f.graphs {
					graphs++
					s.play(g, func(instance ...any) {
						instances++
						for _, r := range s.rules {
							if !w.model.Holds(r.Formula) {
								t.Fatalf("rule %q is false for layout %s, %v, %v:\n%v", r.Name, f.layout, g, instance, r.Formula)
							}
						}
						for _, r := range s.broken {
							if !caught[r.Name] {
								caught[r.Name] = !w.model.Holds(r.Formula)
							}
						}
					})
				}
			}
			for name, refuted := range caught {
				if !refuted {
					t.Errorf("no graph refutes the broken rule %q", name)
				}
			}
			t.Logf("%d instances on %d graphs; %d broken rules", instances, graphs, len(caught))
		})
	}
}

// TestEnumeration compares the families with the known numbers of such graphs.
func TestEnumeration(t *testing.T) {
	for _, c := range []struct {
		name   string
		graphs iter.Seq[graph]
		want   int
	}{
		{"relations on 3 nodes", every(3, "s"), 512},
		{"partial functions on 4 nodes", every(4, "p"), 625},
		{"unlabelled relations on 4 nodes", unlabelled(every(4, "s")), 3044},
		{"unlabelled digraphs of 4 nodes", unlabelled(loopFree(4)), 218},
		{"unlabelled DAGs of 5 nodes", unlabelled(dags(5)), 302},
	} {
		if got := len(slices.Collect(c.graphs)); got != c.want {
			t.Errorf("%d %s, want %d", got, c.name, c.want)
		}
	}
}

// TestEveryRuleHasAScene fails for an exported function or method that no scene uses.
func TestEveryRuleHasAScene(t *testing.T) {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Tests: true, Context: t.Context()}, ".")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot load the package: ", err)
	}
	used := map[string]bool{}
	var exported []string
	for _, pkg := range pkgs {
		for id, object := range pkg.TypesInfo.Uses {
			if fn, ok := object.(*types.Func); ok && filepath.Base(pkg.Fset.File(id.Pos()).Name()) == "scenes_test.go" {
				used[fn.FullName()] = true
			}
		}
		for _, object := range pkg.TypesInfo.Defs {
			if fn, ok := object.(*types.Func); ok && pkg.Name == "axioms" && fn.Exported() {
				exported = append(exported, fn.FullName())
			}
		}
	}
	if len(exported) == 0 {
		t.Fatal("found no rule")
	}
	for _, name := range exported {
		if !used[name] {
			t.Errorf("%s is in no scene of scenes_test.go", name)
		}
	}
}
