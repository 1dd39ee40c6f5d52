package source

import (
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"testing"

	"github.com/reachvet/reachvet/internal/verdict"
)

func TestFolders(t *testing.T) {
	root := t.TempDir()
	for name, text := range map[string]string{
		"work/go.work": "", "work/a/go.mod": "", "work/b/go.mod": "",
		"cache/dep@v1.0.0/go.mod": "", "goroot/src/go.mod": "module std\n",
	} {
		name = filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	elsewhere, workspace := NewFolders(filepath.Join(root, "out")), NewFolders(filepath.Join(root, "work"))
	for _, test := range []struct {
		folders          *Folders
		file, path, want string
	}{
		{elsewhere, "work/a/a.go", "x.org/a", "out"},
		{elsewhere, "work/a/tree/t.go", "x.org/a/tree", "out/tree"},
		{elsewhere, "work/a/tree/t_test.go", "x.org/a/tree_test", "out/tree"},
		{elsewhere, "work/b/tree/t.go", "x.org/b/tree", "out/x.org/b/tree"},
		{elsewhere, "work/a/vendor/y.org/v/v.go", "y.org/v", "out/y.org/v"},
		{elsewhere, "cache/dep@v1.0.0/sub/d.go", "y.org/dep/sub", "out/y.org/dep/sub"},
		{elsewhere, "goroot/src/container/list/list.go", "container/list", "out/container/list"},
		{workspace, "work/b/tree/t.go", "x.org/b/tree", "work/b/tree"},
	} {
		fset := token.NewFileSet()
		pos := fset.AddFile(filepath.Join(root, test.file), -1, 1).Pos(0)
		pkg := &verdict.Package{Fset: fset, Types: types.NewPackage(test.path, "p")}
		if got, _ := Relative(root, test.folders.Of(pkg, pos)); got != test.want {
			t.Errorf("%s: got %s, want %s", test.file, got, test.want)
		}
	}
}
