package imported

import (
	"bytes"
	"cmp"
	"go/build"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

// toolchain describes the standard library of the go command. go vet passes its settings in the environment.
var toolchain = sync.OnceValue(func() build.Context {
	c := build.Default
	c.CgoEnabled = false // each standard package has a form without cgo, which can be type-checked as it is
	if os.Getenv("GOROOT") == "" {
		out, _ := exec.Command("go", "env", "GOROOT", "GOOS", "GOARCH").Output()
		if lines := strings.Split(strings.ReplaceAll(string(out), "\r", ""), "\n"); len(lines) > 2 {
			c.GOROOT, c.GOOS, c.GOARCH = cmp.Or(lines[0], c.GOROOT), lines[1], lines[2]
		}
	}
	return c
})

// standardFiles returns the files of a standard package that the build uses.
func standardFiles(path string) (files []*file) {
	c := toolchain()
	dir := filepath.Join(c.GOROOT, "src", filepath.FromSlash(path))
	entries, _ := os.ReadDir(dir) // without its source, a package has no declarations to find
	for _, entry := range entries {
		if !strings.HasSuffix(entry.Name(), ".go") || strings.HasSuffix(entry.Name(), "_test.go") {
			continue
		}
		f := &file{name: filepath.Join(dir, entry.Name())}
		c.OpenFile = func(name string) (_ io.ReadCloser, err error) {
			f.text, err = os.ReadFile(name)
			return io.NopCloser(bytes.NewReader(f.text)), err
		}
		if used, err := c.MatchFile(dir, entry.Name()); used && err == nil && !bytes.Contains(f.text, []byte("\nimport \"C\"")) {
			files = append(files, f)
		}
	}
	return files
}

// standardImport returns the path of the package that a standard package imports under the given one.
func standardImport(written string) string {
	if first, _, _ := strings.Cut(written, "/"); strings.Contains(first, ".") {
		return "vendor/" + written
	}
	return written
}
