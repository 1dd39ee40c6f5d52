package z3

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
)

// libraryVariable, in the environment of a child, lists the shared libraries to try.
const libraryVariable = "REACHVET_SERVE_LIBZ3"

// exitNoLibrary is the exit status of a child that could load none of them.
const exitNoLibrary = 66

// This is an init function because the program may be golangci-lint or a test, whose main is not ours.
func init() {
	libraries := os.Getenv(libraryVariable)
	if libraries == "" {
		return
	}
	eval, err := loadLibrary(filepath.SplitList(libraries))
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(exitNoLibrary)
	}
	serve(os.Stdin, os.Stdout, eval)
	os.Exit(0)
}

// serve does the job of `z3 -in`: it evaluates each request, until the parent goes away.
func serve(in io.Reader, out io.Writer, eval func(request []byte) string) {
	lines := bufio.NewReaderSize(in, pipeBuffer)
	var request []byte
	for {
		part, err := lines.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return
		}
		request = append(request, part...)
		if !bytes.HasSuffix(request, []byte(endOfRequest)) {
			continue
		}
		if _, err := io.WriteString(out, eval(request)); err != nil {
			return
		}
		request = request[:0]
	}
}

// systemLibraries lists the names under which the system's loader may find Z3.
func systemLibraries() []string {
	switch runtime.GOOS {
	case "linux":
		// Debian's name is the same for every release; other systems put the release in it.
		releases, _ := filepath.Glob("/usr/lib64/libz3.so.*")
		return append([]string{"libz3.so.4", "libz3.so"}, releases...)
	case "darwin":
		return []string{"libz3.dylib", "/opt/homebrew/lib/libz3.dylib", "/usr/local/lib/libz3.dylib"}
	}
	// Windows would look for a DLL in the current folder, which holds the code under check.
	return nil
}
