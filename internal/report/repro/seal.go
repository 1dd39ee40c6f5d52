package repro

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

const marker = "// Written by reachvet -repro, which replaces this file only while it is unedited. Checksum: "

// seal puts the marker and a checksum above source.
func seal(source []byte) []byte {
	sum := sha256.Sum256(source)
	return fmt.Appendf(nil, "%s%x\n\n%s", marker, sum[:8], source)
}

// A keptError says why a file was left as it is.
type keptError struct{ path, reason string }

func (e *keptError) Error() string { return e.path + " " + e.reason + ", so it was left alone" }

// replace writes a sealed file, unless one that is not sealed has its name.
func replace(path string, sealed []byte) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		return os.WriteFile(path, sealed, 0o666)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return &keptError{path, "was not written by reachvet"}
	}
	present, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	// Git may have changed the line ends, which is no edit.
	present = bytes.ReplaceAll(present, []byte("\r\n"), []byte("\n"))
	if !bytes.Contains(present, []byte(marker)) {
		return &keptError{path, "was not written by reachvet"}
	}
	if _, source, _ := bytes.Cut(present, []byte("\n\n")); !bytes.Equal(seal(source), present) {
		return &keptError{path, "has been edited since reachvet wrote it"}
	}
	return os.WriteFile(path, sealed, 0o666)
}
