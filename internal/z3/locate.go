package z3

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

// ErrNotFound reports that there is neither a z3 command nor a libz3 to load.
var ErrNotFound = errors.New("cannot find Z3, which reachvet needs for proofs. Install it with " +
	"`apt-get install z3` (Debian, Ubuntu), `brew install z3` (macOS) or `scoop install z3` (Windows), " +
	"or name the z3 command or shared library with -z3")

// A route is a way to start Z3: either command or libraries is set.
type route struct {
	command   string
	libraries []string // the first that loads is used
}

var libraryName = regexp.MustCompile(`(?i)\.(so(\.\d+)*|dylib|dll)$`)

// locate finds the Z3 that path names, or the system's if path is empty.
func locate(path string) (route, error) {
	switch {
	case path == "":
		if command, err := exec.LookPath("z3"); err == nil {
			return route{command: command}, nil
		}
		if len(systemLibraries()) == 0 {
			return route{}, ErrNotFound
		}
		return route{libraries: systemLibraries()}, nil

	case libraryName.MatchString(path):
		// A bare name that is no file here is left to the system's loader.
		if _, err := os.Stat(path); err == nil {
			if path, err = filepath.Abs(path); err != nil {
				return route{}, err
			}
		} else if path != filepath.Base(path) {
			return route{}, fmt.Errorf("%w: %w", err, ErrNotFound)
		}
		return route{libraries: []string{path}}, nil
	}
	command, err := exec.LookPath(path)
	if err != nil {
		return route{}, fmt.Errorf("%w: %w", err, ErrNotFound)
	}
	return route{command: command}, nil
}
