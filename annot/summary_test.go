package annot

import (
	"bytes"
	"encoding/gob"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"
)

const libSource = `package lib

import m "math"

const (
	limit = m.MaxInt8 - 1
	low   = -3
	third = -1.0 / 3
	name  = "a\xff"
)

var (
	root   *Node
	table  map[struct{ k int }][]*Node
	secret *hidden
)

type link = Node

//reach:edges next
//reach:invariant acyclic() && self.Key < limit
type Node struct {
	next *Node
	Key  int8
	In   inner
	//reach:pure
	less func() bool
}

type inner struct{ n *Node }

//reach:requires i.n != nil
func (i *inner) touch() {}

type hidden struct{ n int }

//reach:requires h != nil
func unseen(h *hidden) {}

//reach:define last(n *link) = n.next == nil && n.Key > low && acyclic()

//reach:ghost g set[*Node]
//reach:footprint dag g
//reach:requires last(a) && a != root && len(table) < m.MaxInt16 && f > third && s != name
//reach:ensures out == a
func Use(a *Node, f float64, s string) (out *Node) { return a }

//reach:requires secret.n > 0
func Lost() {}

//reach:edges next
type Cell[T any] struct{ next *Cell[T] }

//reach:ghost w U
//reach:ensures forall x *Cell[U] :: path(c, x)
func (c *Cell[U]) Walk() {}

type Expr interface{ eval() }

//reach:edges Body
//reach:invariant acyclic()
type Prog struct{ Body Expr }

//reach:edges x
type neg struct{ x Expr }

func (*neg) eval() {}

//go:noinline
func Parse() Expr { return &neg{} }
`

func encode(t *testing.T, s Summary) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := gob.NewEncoder(&b).Encode(s); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// load returns the package of one source file, as the go command sees it.
func load(t *testing.T, mode packages.LoadMode, path, src string) *packages.Package {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module " + path + "\ngo 1.26\n", "lib.go": src} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	pkgs, err := packages.Load(&packages.Config{Mode: mode, Dir: dir}, ".")
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot compile: ", err)
	}
	return pkgs[0]
}

func TestImportFromExportData(t *testing.T) {
	w := newWorld()
	lib := w.add(t, "lib", libSource)
	w.checkErrors(t, lib, "", "")
	data := encode(t, lib.Summary())
	if !bytes.Equal(data, encode(t, newWorld().add(t, "lib", libSource).Summary())) {
		t.Error("two readings are encoded differently")
	}
	var summary Summary
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&summary); err != nil {
		t.Fatal(err)
	}
	pkg := load(t, packages.NeedName|packages.NeedTypes, "lib", libSource).Types
	if pkg.Scope().Lookup("hidden") != nil {
		t.Fatal("the package was not read from export data")
	}
	imported := Import(summary, pkg, nil)
	for _, name := range []string{"Use", "touch", "Walk"} {
		if got, want := dumpFunc(funcNamed(t, imported, name)), dumpFunc(funcNamed(t, lib, name)); got != want {
			t.Errorf("got  %swant %s", got, want)
		}
	}
	if !funcNamed(t, imported, "Lost").Invalid || len(imported.Funcs) != 4 || len(imported.Pure) != 1 || len(imported.Structs) != 3 {
		t.Errorf("got\n%s", dumpContracts(imported))
	}
	for _, s := range imported.Structs {
		if s.Invalid != (s.Name.Name() == "Prog") {
			t.Errorf("%s: Invalid is %v", s.Name.Name(), s.Invalid)
		}
	}

	for _, r := range []row{
		{"//reach:requires l.last(a)\nfunc F(a *l.Node) {\n//reach:with g = reach(a)\nl.Use(a, 0, ``)\n}", ""},
		{"//reach:ghost w int\nfunc F(c *l.Cell[int]) { c.Walk() }", ""},
		{"//reach:requires true\nfunc F() { ‸l.Use(nil, 0, ``) }", "needs its ghost parameter g set[*lib.Node]"},
		{"//reach:requires a.‸next == nil\nfunc F(a *l.Node) {}", "not exported"},
		{"//reach:requires ‸acyclic()\nfunc F(*l.Prog) {}", "cannot be used here"},
		{"//reach:edges ‸n\ntype T struct{ n *l.Node }", "in one package"},
	} {
		t.Run(r.src, func(t *testing.T) {
			w, src := newWorld(), "package app\nimport l \"lib\"\n"+r.src
			w.read = []*Package{imported}
			w.checkErrors(t, w.add(t, "app", strings.ReplaceAll(src, mark, "")), src, r.want)
		})
	}
}

// TestConcurrentImporters is for the race detector.
func TestConcurrentImporters(t *testing.T) {
	w := newWorld()
	w.add(t, "lib", libSource)
	in, err := w.typeCheck("app", "package app\nimport \"lib\"\n//reach:requires lib.last(a) && path(c, c)\nfunc F(a *lib.Node, c *lib.Cell[int]) {}")
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if p := Read(in); len(p.Errors) > 0 {
				t.Error(p.Errors)
			}
		})
	}
	group.Wait()
}
