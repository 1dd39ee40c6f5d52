// Package contractdir finds the contract files in a folder, for those who read them and those who fingerprint them.
package contractdir

import (
	"fmt"
	"os"
	"path/filepath"
)

// Files returns the absolute names of the files named *.reach in dir and below it, in lexical order.
// It follows symbolic links, and lists once what several names lead to. A link that leads nowhere
// is an error, since it may stand for a folder of contracts.
func Files(dir string) ([]string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	w := walk{seen: map[string]bool{}}
	if err := w.visit(dir); err != nil {
		return nil, err
	}
	return w.files, nil
}

type walk struct {
	files []string
	seen  map[string]bool // by the name that has no links
}

func (w *walk) visit(name string) error {
	info, err := os.Stat(name)
	if err != nil {
		if target, notLink := os.Readlink(name); notLink == nil {
			return fmt.Errorf("the link to %s cannot be followed: %w", target, err)
		}
		return err
	}
	if !info.IsDir() && filepath.Ext(name) != ".reach" {
		return nil
	}
	resolved, err := filepath.EvalSymlinks(name)
	if err != nil || w.seen[resolved] {
		return err
	}
	w.seen[resolved] = true
	if !info.IsDir() {
		w.files = append(w.files, name)
		return nil
	}
	entries, err := os.ReadDir(name)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if err := w.visit(filepath.Join(name, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}
