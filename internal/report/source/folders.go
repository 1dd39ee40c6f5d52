package source

import (
	"cmp"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/internal/verdict"
)

// Folders gives each package a folder of its own under an output folder.
type Folders struct {
	out    string
	owners map[string]string // the source folder that each was given to
}

// NewFolders returns the Folders under out.
func NewFolders(out string) *Folders { return &Folders{out, map[string]string{}} }

// Of returns the folder for the package with pos. If the output folder is among the sources, that is
// the package's own. Otherwise it lies under the output folder as the package does in its module, or
// in the workspace if the output folder is the root of one. A dependency goes by its import path.
func (f *Folders) Of(pkg *verdict.Package, pos token.Pos) string {
	dir := folderOf(pkg, pos)
	if !pkg.Dependency && f.AmongSources(pkg, pos) {
		return dir
	}
	rel, ok := f.inModule(dir)
	if owner, given := f.owners[rel]; !ok || pkg.Dependency && f.AmongSources(pkg, pos) || given && owner != dir {
		rel = strings.TrimSuffix(pkg.Types.Path(), "_test")
	}
	f.owners[rel] = dir
	return filepath.Join(f.out, filepath.FromSlash(rel))
}

// AmongSources reports whether the output folder is a part of the user's project that holds the
// current folder or the package, as "." does, and so is no place set aside for output.
func (f *Folders) AmongSources(pkg *verdict.Package, pos token.Pos) bool {
	_, holdsHere := Relative(f.out, ".")
	_, holdsPackage := Relative(f.out, folderOf(pkg, pos))
	dir, err := filepath.Abs(f.out)
	if err != nil || !holdsHere && !holdsPackage {
		return false
	}
	for !exists(dir, "go.mod") && !exists(dir, "go.work") && !exists(dir, ".git") {
		if dir == filepath.Dir(dir) {
			return false
		}
		dir = filepath.Dir(dir)
	}
	return true
}

func folderOf(pkg *verdict.Package, pos token.Pos) string {
	return cmp.Or(pkg.Dir, filepath.Dir(Position(pkg.Fset, pos).Filename))
}

func (f *Folders) inModule(dir string) (rel string, ok bool) {
	root := dir
	for !exists(root, "go.mod") {
		if root == filepath.Dir(root) {
			return "", false
		}
		root = filepath.Dir(root)
	}
	if rel, ok := Relative(f.out, dir); ok && exists(f.out, "go.work") {
		return rel, !isVendored(rel)
	}
	rel, ok = Relative(root, dir)
	return rel, ok && !isVendored(rel) && !isVersioned(root) && !isGoTree(root)
}

func isVendored(rel string) bool { return strings.HasPrefix(rel, "vendor/") }

// isVersioned reports whether a module lies in the module cache.
func isVersioned(root string) bool { return strings.Contains(filepath.Base(root), "@v") }

func isGoTree(root string) bool {
	var files Files
	lines := files.Lines(filepath.Join(root, "go.mod"))
	return slices.Contains(lines, "module std") || slices.Contains(lines, "module cmd")
}

func exists(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}
