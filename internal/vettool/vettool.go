// Package vettool speaks the protocol of go vet -vettool.
//
// It departs from x/tools' unitchecker in three ways. It reads imports from the compiler's export
// data, so that the standard library need not be parsed at all. It reports a package's failures
// also when asked only for its facts, because go vet caches that run under the same key as a full
// one. And a fault of Z3 is an exit status, which go vet does not cache.
package vettool

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/driver"
	"github.com/reachvet/reachvet/internal/fingerprint"
)

// contractsVariable names the contracts folder. A flag cannot do that here: go vet passes no flags
// to -V=full, which is the one way to get the folder's contents into the key of its cache.
const contractsVariable = "REACHVET_CONTRACTS"

// Invoked reports whether the arguments are those that go vet gives its tool.
func Invoked(args []string) bool {
	if len(args) == 0 {
		return false
	}
	if last := args[len(args)-1]; strings.HasSuffix(last, ".cfg") {
		info, err := os.Stat(last)
		return err == nil && !info.IsDir()
	}
	return args[0] == "-V=full" || args[0] == "-flags"
}

// A tool is one invocation by go vet.
type tool struct {
	analyzer        *analysis.Analyzer
	options         config.Options
	json, fix, diff bool
	stdout, stderr  io.Writer
}

// Main answers go vet, and returns the exit status.
func Main(args []string, newAnalyzer driver.NewAnalyzer, stdout, stderr io.Writer) int {
	t := &tool{stdout: stdout, stderr: stderr}
	t.analyzer = newAnalyzer(&t.options)
	flags := flag.NewFlagSet("reachvet", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	t.analyzer.Flags.VisitAll(func(f *flag.Flag) { flags.Var(f.Value, f.Name, f.Usage) })
	flags.BoolVar(&t.json, "json", false, "print diagnostics as JSON")
	flags.BoolVar(&t.fix, "fix", false, "apply suggested fixes")
	flags.BoolVar(&t.diff, "diff", false, "with -fix, print the changes and do not make them")

	var err error
	switch args[0] {
	case "-V=full":
		err = printIdentity(stdout)
	case "-flags":
		err = printFlags(stdout, flags)
	default:
		if err = flags.Parse(args[:len(args)-1]); err == nil {
			err = t.checkSettings()
		}
		if err == nil {
			err = t.vet(args[len(args)-1])
		}
	}
	if err != nil {
		fmt.Fprintln(stderr, "reachvet:", err)
		return 1
	}
	return 0
}

// printIdentity prints the line that go vet puts into the key of every cached answer.
func printIdentity(w io.Writer) error {
	name, err := os.Executable()
	if err != nil {
		return err
	}
	self, err := os.Open(name)
	if err != nil {
		return err
	}
	defer self.Close() //nolint:errcheck // only read
	digest := sha256.New()
	if _, err := io.Copy(digest, self); err != nil {
		return err
	}
	contracts := os.Getenv(contractsVariable)
	if err := requireAbsolute(contractsVariable, contracts); err != nil {
		return err
	}
	fmt.Fprintln(digest, contracts, fingerprint.Of(config.Settings{Contracts: contracts}))
	_, err = fmt.Fprintf(w, "reachvet version devel buildID=%x\n", digest.Sum(nil))
	return err
}

func printFlags(w io.Writer, flags *flag.FlagSet) error {
	type description struct {
		Name  string
		Bool  bool
		Usage string
	}
	var all []description
	flags.VisitAll(func(f *flag.Flag) {
		boolean, ok := f.Value.(interface{ IsBoolFlag() bool })
		all = append(all, description{f.Name, ok && boolean.IsBoolFlag(), f.Usage})
	})
	return json.NewEncoder(w).Encode(all)
}

func (t *tool) checkSettings() error {
	s := &t.options.Settings
	if s.Contracts != "" {
		return fmt.Errorf("go vet would replay old answers after a file in -contracts changed; "+
			"set %s to the folder's absolute path, or run reachvet itself", contractsVariable)
	}
	s.Contracts = os.Getenv(contractsVariable)
	paths := [][2]string{{contractsVariable, s.Contracts}, {"-dump", s.Dump}}
	if s.Cache != "off" {
		paths = append(paths, [2]string{"-cache", s.Cache})
	}
	if s.Z3 != filepath.Base(s.Z3) {
		paths = append(paths, [2]string{"-z3", s.Z3})
	}
	for _, p := range paths {
		if err := requireAbsolute(p[0], p[1]); err != nil {
			return err
		}
	}
	return nil
}

func requireAbsolute(setting, path string) error {
	if path != "" && !filepath.IsAbs(path) {
		return fmt.Errorf("%s=%s must be an absolute path, since go vet runs reachvet in each package's folder", setting, path)
	}
	return nil
}
