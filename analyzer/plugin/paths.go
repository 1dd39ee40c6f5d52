package plugin

import (
	"os"
	"path/filepath"
	"slices"
)

// rootMarks are the files that make a folder the root of a project.
var rootMarks = []string{".golangci.yml", ".golangci.yaml", ".golangci.toml", ".golangci.json", "go.mod", "go.work"}

// locate finds a relative path of the settings from the nearest root that has it, so that it means the
// same in each folder of a project: golangci-lint does not tell a plugin where its configuration is.
// A path that no root has starts from the current folder.
func locate(path string) string {
	dir, err := os.Getwd()
	if err != nil || path == "" || filepath.IsAbs(path) {
		return path
	}
	for {
		has := func(name string) bool {
			_, err := os.Lstat(filepath.Join(dir, name))
			return err == nil
		}
		if slices.ContainsFunc(rootMarks, has) && has(path) {
			return filepath.Join(dir, path)
		}
		if dir == filepath.Dir(dir) {
			return path
		}
		dir = filepath.Dir(dir)
	}
}
