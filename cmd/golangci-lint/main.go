// Golangci-lint is golangci-lint with the reachvet plugin: what `golangci-lint custom` builds, but
// from the module proxy alone. It is a module of its own to keep the linters out of reachvet's go.mod.
package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/golangci/golangci-lint/v2/pkg/commands"
	"github.com/golangci/golangci-lint/v2/pkg/exitcodes"

	_ "github.com/reachvet/reachvet/analyzer/plugin"
)

func main() {
	// Given this version, golangci-lint keys its cache by the executable, and so notices a new plugin.
	build := commands.BuildInfo{Version: "(devel)", GoVersion: runtime.Version(), Commit: "?", Date: "?"}
	if err := commands.Execute(build); err != nil {
		fmt.Fprintln(os.Stderr, "golangci-lint:", err)
		os.Exit(exitcodes.Failure)
	}
}
