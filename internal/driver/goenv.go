package driver

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A goEnv is the settings of the go command that decide what is built.
type goEnv struct {
	GOARCH, GOFLAGS string

	// replaced maps each Go file that -overlay names to the one that is built in its place, or to "" if none is.
	replaced map[string]string
}

func (q *Query) env(ctx context.Context) (*goEnv, error) {
	out, err := q.runGo(ctx, "env", "-json", "GOARCH", "GOFLAGS")
	if err != nil {
		return nil, err
	}
	env := new(goEnv)
	if err := json.Unmarshal(out, env); err != nil {
		return nil, fmt.Errorf("reading the output of go env: %w", err)
	}
	if file := overlayFlag(env.GOFLAGS); file != "" {
		if env.replaced, err = readOverlayFile(q.Dir, file); err != nil {
			return nil, fmt.Errorf("-overlay=%s in GOFLAGS: %w", file, err)
		}
	}
	return env, nil
}

// goFlag matches one flag of GOFLAGS, where quotes count only around a whole flag.
var goFlag = regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`)

func overlayFlag(goflags string) (file string) {
	for _, match := range goFlag.FindAllStringSubmatch(goflags, -1) {
		if name, value, _ := strings.Cut(strings.Join(match[1:], ""), "="); name == "-overlay" || name == "--overlay" {
			file = value
		}
	}
	return file
}

// readOverlayFile takes relative paths to start from dir, as a go command that runs there does.
func readOverlayFile(dir, file string) (map[string]string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	absolute := func(name string) string {
		switch {
		case name == "":
			return ""
		case filepath.IsAbs(name):
			return filepath.Clean(name)
		}
		return filepath.Join(dir, name)
	}
	text, err := os.ReadFile(absolute(file))
	if err != nil {
		return nil, err
	}
	var overlay struct{ Replace map[string]string }
	if err := json.Unmarshal(text, &overlay); err != nil {
		return nil, err
	}
	replaced := map[string]string{}
	for name, other := range overlay.Replace {
		if !strings.HasSuffix(name, ".go") {
			continue
		}
		if strings.HasSuffix(other, "_test.go") && !strings.HasSuffix(name, "_test.go") {
			return nil, fmt.Errorf("%s stands in for %s, and would be taken for a test; give it another name", other, name)
		}
		replaced[absolute(name)] = absolute(other)
	}
	return replaced, nil
}

// Replaced returns the Go files that -overlay in GOFLAGS replaces, adds or deletes, in order.
func (q *Query) Replaced(ctx context.Context) ([]string, error) {
	env, err := q.env(ctx)
	if err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(env.replaced)), nil
}

// checkOverlay refuses an overlay that changes one of the standard packages in the build.
func (env *goEnv) checkOverlay(all []*listed) error {
	changed := map[string]bool{}
	for name := range env.replaced {
		changed[filepath.Dir(name)] = true
	}
	for _, l := range all {
		if l.Standard && changed[l.Dir] {
			return StandardOverlayError(l.path())
		}
	}
	return nil
}

// StandardOverlayError refuses a build in which -overlay changes a standard package. What such a
// package does is read from GOROOT or taken from a model, so a proof would be of other code.
func StandardOverlayError(path string) error {
	return fmt.Errorf("-overlay changes the standard package %s, which reachvet knows only as it is in GOROOT; "+
		"check without that part of the overlay", path)
}
