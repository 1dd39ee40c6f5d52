package vettool

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/internal/config"
)

// The sources do not parse, so the exit status tells whether they were read.
func TestStandardPackagesAreNotParsed(t *testing.T) {
	for _, test := range []struct {
		folder, source string
		parsed         bool
	}{
		{"go/src/p", "not Go", false},
		{"go/src/p", "not Go //reach:edges next", true},
		{"go/srcs/p", "not Go", true},
	} {
		root := t.TempDir()
		t.Setenv("GOROOT", filepath.Join(root, "go"))
		u := unit{
			ImportPath:  "p",
			Dir:         filepath.Join(root, test.folder),
			GoFiles:     []string{filepath.Join(root, "p.go")},
			PackageFile: map[string]string{"errors": "errors.a"},
			VetxOutput:  filepath.Join(root, "facts"),
		}
		description, err := json.Marshal(u)
		if err != nil {
			t.Fatal(err)
		}
		for name, text := range map[string]string{"p.go": test.source, "vet.cfg": string(description)} {
			if err := os.WriteFile(filepath.Join(root, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}

		var stderr strings.Builder
		idle := func(*config.Options) *analysis.Analyzer { return new(analysis.Analyzer) }
		status := Main([]string{"-json", filepath.Join(root, "vet.cfg")}, idle, io.Discard, &stderr)
		_, noFacts := os.Stat(u.VetxOutput)
		if (status != 0) != test.parsed || (noFacts != nil) != test.parsed || strings.Contains(stderr.String(), "p.go:1:1") != test.parsed {
			t.Errorf("%+v: status %d, facts: %v, stderr: %s", test, status, noFacts, &stderr)
		}
	}
}
