// Package fingerprint sums up what decides an answer and lies outside the Go packages under check.
// go vet and golangci-lint cache answers by those packages alone, unless this is put into their keys.
package fingerprint

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/z3"
)

// Of returns a hexadecimal digest of Z3's version, of its last fault, and of every file in the contracts folder.
// What cannot be started or read counts as its error, which the analyzer reports if it comes to matter.
func Of(settings config.Settings) string {
	digest := sha256.New()
	version, err := z3.Shared(settings.Z3, settings.Seed).Version()
	fmt.Fprintf(digest, "z3 %q %v %q\n", version, err, lastFault())
	if settings.Contracts != "" {
		addFolder(digest, os.DirFS(settings.Contracts))
	}
	return hex.EncodeToString(digest.Sum(nil)[:16])
}

func addFolder(digest io.Writer, folder fs.FS) {
	_ = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		var text []byte
		if err == nil && !entry.IsDir() {
			text, err = fs.ReadFile(folder, name)
		}
		fmt.Fprintf(digest, "%q %d %v\n%s", name, len(text), err, text)
		return nil
	})
}
