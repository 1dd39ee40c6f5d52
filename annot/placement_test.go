package annot

import (
	"go/ast"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func TestPlacement(t *testing.T) {
	runRows(t, listPrelude, []row{
		{"type (\n//reach:edges up\nA struct{ up *A }\nB int\n)", ""},
		{"//reach:requires true &&\n//line other.go:90\n//reach:more true\n//line other.go:1\nfunc F() {\n//line x.go:1\nprint()\n//line x.go:1\n//reach:assert true\n}", "true:bool; true:bool"},
		{"‸//reach:requires true\nvar f = func() {}", "error: above this var declaration"},
		{"var f = func() {\n‸//reach:assert true\n}", "error: function literal at package level"},
		{"type I interface {\n‸//reach:requires true\nM()\n}", "error: above an interface method"},
		{"type T struct {\n‸//reach:pure\nn int\n}", "error: not of a func type"},
		{"type T struct {\n‸//reach:edges\na, b *T\n}", "error: above a field"},
		{"type T struct {\nf func() ‸//reach:pure\n}", "error: after code on the same line"},
		{"func F() {} ‸//reach:requires true\nfunc G() {}", "error: after code on the same line"},
		{"func F(\n‸//reach:requires true\nn int) {}", "error: inside a function's signature"},
		{"‸//reach:edges up\ntype (\nA struct{ up *A }\nB int\n)", "error: several types"},
		{"‸//reach:edges up\n\ntype A struct{ up *A }\n//reach:requires path(a, a)\nfunc F(a *A) {}", "error: a blank line"},
		{"‸//reach:requires true", "error: above no declaration"},
		{"//reach:requires true\n// Prose.\n‸//reach:more && true\nfunc F() {}", "error: and there is none"},
	})
}

func TestPure(t *testing.T) {
	p := readMarked(t, `package p
//reach:pure
type Less func() bool
type T[K any] struct {
	//reach:pure
	a, b Less
	in []struct {
		//reach:pure
		c func(K)
	}
}
type I interface {
	//reach:pure
	M()
}`, "")
	imported := Import(p.Summary(), p.Types, nil)
	if len(p.Pure) != 5 || len(imported.Pure) != 5 {
		t.Fatalf("read %v, imported %v", p.Pure, imported.Pure)
	}
	for i, pure := range p.Pure {
		if pure.Object != imported.Pure[i].Object {
			t.Errorf("%v is imported as %v", pure.Object, imported.Pure[i].Object)
		}
	}
}

// TestFixes applies the fix of each near miss, which must leave no error.
func TestFixes(t *testing.T) {
	for _, comment := range []string{
		"// reach:requires a != nil", "//reach:require a != nil", "//Reach:ensures a != nil", "// Reach: Ensures a != nil",
		"/*reach:ensures a != nil*/", "/* reach:ensures a != nil */", "//reach: ensures a != nil", "//reach :ensures a != nil",
		"//reach ensures a != nil", "///reach:ensures a != nil", "//raech:ensures a != nil", "//reachvet:ensures a != nil",
		"//reach:pre a != nil", "//reach:ensures a != nil &&\n// reach:more true", "//reach:ensures a != nil\n",
		"//reach:ensures a.nxet == nil", "//reach:ensures a = nil", "//reach:ensures acylic()",
	} {
		t.Run(comment, func(t *testing.T) {
			src := listPrelude + comment + "\nfunc F(a *N) {}\n"
			w := newWorld()
			p := w.add(t, "p", src)
			if len(p.Errors) != 1 || p.Errors[0].Fix == nil || !funcNamed(t, p, "F").Invalid {
				t.Fatalf("got %+v", p.Errors)
			}
			fix := p.Errors[0].Fix
			fixed := src[:w.fset.Position(fix.Pos).Offset] + fix.NewText + src[w.fset.Position(fix.End).Offset:]
			if len(contractOf(funcNamed(t, readMarked(t, fixed, ""), "F"))) != 1 {
				t.Errorf("no clause in %s", fixed)
			}
		})
	}
}

func TestProseIsLeftAlone(t *testing.T) {
	for _, comment := range []string{
		"//", "/**/", "// reach: how far it goes", "//reach: how far it goes", "// reach: more than it grasps",
		"// reach the end of the line.", "// Reach with care", "// reach edges quickly", "//reachable:requires x",
		"//\t//reach:requires true", "// Write //reach:requires here.", "// each: requires a lock", "//go:noinline",
		"/*\n//reach:requires true\n*/",
	} {
		if Mentions([]*ast.File{{Comments: []*ast.CommentGroup{{List: []*ast.Comment{{Text: comment}}}}}}) {
			t.Errorf("%q is taken for a directive", comment)
		}
	}
}

func TestLineEndsDoNotMatter(t *testing.T) {
	src := listPrelude + "//reach:requires\tgrößer != nil &&\n//reach:more größer.‸nxet == nil\nfunc F(größer *N) {}\n"
	readMarked(t, src, "no field nxet")
	readMarked(t, "\uFEFF"+strings.ReplaceAll(src, "\n", "\r\n"), "no field nxet")
}

func TestCgo(t *testing.T) {
	if enabled, err := exec.CommandContext(t.Context(), "go", "env", "CGO_ENABLED").Output(); err != nil || enabled[0] != '1' {
		t.Skip("cgo is not enabled")
	}
	pkg := load(t, packages.LoadSyntax, "p", `package p

// static int twice(int *n) { return 2 * *n; }
import "C"

//reach:edges next
type N struct{ next *N; n C.int }

//reach:requires a != nil &&
//reach:more a.n > 0
func F(a *N) {
	a.n = C.twice(
		&a.n)
	//reach:assert a.nxet == nil
}
`)
	p := Read(Input{Fset: pkg.Fset, Files: pkg.Syntax, Pkg: pkg.Types, Info: pkg.TypesInfo, Sizes: pkg.TypesSizes})
	if len(p.Errors) != 1 || !strings.HasSuffix(pkg.Fset.Position(p.Errors[0].Pos).String(), "lib.go:14:19") || len(funcNamed(t, p, "F").Requires) != 1 {
		t.Errorf("got %+v", p.Errors)
	}
}
