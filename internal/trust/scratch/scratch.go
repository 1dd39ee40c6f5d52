// Package scratch gives a test a Go module in a temporary folder, to edit, verify and run.
package scratch

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// A Module ends its test at any error.
type Module struct {
	Dir string
	t   *testing.T
}

// New returns an empty module with the given path.
func New(t *testing.T, path string) *Module {
	m := &Module{t.TempDir(), t}
	m.Write("go.mod", "module "+path+"\n\ngo 1.26\n")
	return m
}

// Copy returns a copy of the module in dir.
func Copy(t *testing.T, dir string) *Module {
	m := &Module{t.TempDir(), t}
	m.Add(".", dir)
	return m
}

func (m *Module) must(err error) {
	if m.t.Helper(); err != nil {
		m.t.Fatal(err)
	}
}

// Add copies dir into a folder of the module.
func (m *Module) Add(folder, dir string) {
	m.must(os.CopyFS(filepath.Join(m.Dir, folder), os.DirFS(dir)))
}

// Write writes a file, whose name is absolute or starts from the module's folder.
func (m *Module) Write(name, text string) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(m.Dir, name)
	}
	m.must(os.MkdirAll(filepath.Dir(name), 0o777))
	m.must(os.WriteFile(name, []byte(text), 0o666))
}

// Command returns a command that runs in the module's folder and writes its errors to the test's log.
func (m *Module) Command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(m.t.Context(), name, args...)
	cmd.Dir, cmd.Stderr = m.Dir, m.t.Output()
	return cmd
}

// Run runs a command that must succeed, and returns its output.
func (m *Module) Run(input []byte, name string, args ...string) []byte {
	m.t.Helper()
	cmd := m.Command(name, args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	m.must(err)
	return output
}
