package fingerprint

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
)

const module = "github.com/reachvet/reachvet"

// addProgram identifies the running reachvet. A release that is built into another program goes by the
// versions of the modules, since golangci-lint custom stamps each build with the time. Any other goes by its bytes.
func addProgram(digest io.Writer, build *debug.BuildInfo, executable func() (string, error)) {
	if build != nil && holdsRelease(build) {
		fmt.Fprintln(digest, build.GoVersion)
		for _, m := range build.Deps {
			fmt.Fprintln(digest, m.Path, m.Version, m.Sum)
		}
		return
	}
	name, err := executable()
	if err == nil {
		err = addFile(digest, name)
	}
	if err != nil {
		fmt.Fprintln(digest, rand.Text()) // a program that cannot be identified replays nothing
	}
}

func holdsRelease(build *debug.BuildInfo) bool {
	return slices.ContainsFunc(build.Deps, func(m *debug.Module) bool { return m.Path == module && m.Sum != "" }) &&
		!slices.ContainsFunc(build.Deps, func(m *debug.Module) bool { return m.Replace != nil })
}

func addFile(digest io.Writer, name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	_, err = io.Copy(digest, f)
	return err
}
