package fingerprint

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"
)

func TestAnUpgradeChangesTheFingerprint(t *testing.T) {
	// A program with no bytes has an executable that cannot be read.
	type program struct {
		reachvet debug.Module
		bytes    string
	}
	identify := func(p program) string {
		name := filepath.Join(t.TempDir(), "custom-gcl")
		if p.bytes != "" {
			if err := os.WriteFile(name, []byte(p.bytes), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		var digest strings.Builder
		addProgram(&digest, &debug.BuildInfo{Deps: []*debug.Module{&p.reachvet}}, func() (string, error) { return name, nil })
		return digest.String()
	}
	first := debug.Module{Path: module, Version: "v0.1.0", Sum: "h1:a"}
	second := debug.Module{Path: module, Version: "v0.2.0", Sum: "h1:b"}
	checkout := debug.Module{Path: module, Version: "v0.1.0", Replace: &debug.Module{Path: "../reachvet"}}
	for _, test := range []struct {
		name          string
		before, after program
		same          bool
	}{
		{"a new release", program{first, "a"}, program{second, "a"}, false},
		{"one release built twice", program{first, "a"}, program{first, "b"}, true},
		{"a changed checkout", program{checkout, "a"}, program{checkout, "b"}, false},
		{"one build of a checkout", program{checkout, "a"}, program{checkout, "a"}, true},
		{"an unreadable executable", program{checkout, ""}, program{checkout, ""}, false},
	} {
		if same := identify(test.before) == identify(test.after); same != test.same {
			t.Errorf("%s: the same fingerprint is %v, want %v", test.name, same, test.same)
		}
	}
}
