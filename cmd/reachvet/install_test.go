package main_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const modulePath = "github.com/reachvet/reachvet"

func run(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	cmd.Stderr = t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v", cmd, err)
	}
	return strings.TrimSpace(string(out))
}

// publish commits the working tree, less its tests' data, to a new repository and tags it v0.1.0.
func publish(t *testing.T) (url string) {
	t.Helper()
	origin := t.TempDir()
	tree := os.DirFS(filepath.Join("..", ".."))
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == ".git" || name == "bin" || entry.Name() == "testdata"):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(origin, name), 0o777)
		case name == ".git": // in a linked working tree
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(origin, name), text, 0o666)
	})
	if err != nil {
		t.Fatal(err)
	}
	noConfig := []string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1"}
	run(t, origin, noConfig, "git", "init", "-q", "-b", "main")
	run(t, origin, noConfig, "git", "add", ".")
	run(t, origin, noConfig, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-q", "-m", "Release")
	run(t, origin, noConfig, "git", "tag", "v0.1.0")
	return fileURL(origin)
}

func fileURL(path string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/") }

// installFromClone returns the folder of the installed binary. The clone is gone by then.
func installFromClone(t *testing.T, url string) string {
	t.Helper()
	bin, clone := t.TempDir(), filepath.Join(t.TempDir(), "clone")
	run(t, "", nil, "git", "clone", "-q", url, clone)
	run(t, clone, []string{"GOBIN=" + bin, "GOWORK=off"}, "go", "install", "./cmd/reachvet")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	return bin
}

// installFromURL runs `go install ...@v0.1.0`, with Git sent to url for the module. It uses a module
// cache of its own, filled from the user's, so that this made-up release does not stay there.
func installFromURL(t *testing.T, url string) string {
	t.Helper()
	bin := t.TempDir()
	downloads := filepath.Join(run(t, "", nil, "go", "env", "GOMODCACHE"), "cache", "download")
	run(t, bin, []string{
		"GOBIN=" + bin,
		"GOMODCACHE=" + t.TempDir(),
		"GOFLAGS=-modcacherw",
		"GOPROXY=" + fileURL(downloads) + "," + run(t, "", nil, "go", "env", "GOPROXY"),
		"GONOPROXY=" + modulePath,
		"GOSUMDB=off",
		"GIT_ALLOW_PROTOCOL=file",
		"GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url." + url + ".insteadOf",
		"GIT_CONFIG_VALUE_0=https://" + modulePath,
	}, "go", "install", modulePath+"/cmd/reachvet@v0.1.0")
	return bin
}
