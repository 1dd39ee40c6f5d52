package fingerprint

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// faultFile returns the name of the file that changes with each fault.
func faultFile() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		dir = os.TempDir()
	}
	return filepath.Join(dir, "reachvet", "fault")
}

// NoteFault changes every later fingerprint, so that no answer of this run is replayed. It is for an
// answer that the next run may better, such as one for which Z3 was killed. If the note cannot be
// written, what is replayed is a function that is not proved.
func NoteFault() {
	if os.MkdirAll(filepath.Dir(faultFile()), 0o700) == nil {
		_ = os.WriteFile(faultFile(), []byte(rand.Text()), 0o600)
	}
}

func lastFault() []byte {
	note, _ := os.ReadFile(faultFile())
	return note
}
