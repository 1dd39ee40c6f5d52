package decide

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A Cache keeps proofs on disk, by everything that they depend on: the heap program, which has no
// positions; the executable, and so the rules; Z3's version; and the settings. Failures are not kept.
//
// An entry repeats its own key with a checksum, so one that is damaged is a miss. Errors in writing
// are ignored, and entries are renamed into place, so runs may share a cache.
type Cache struct {
	dir  string
	salt string
}

// OpenCache returns the cache in dir, or in the user's cache folder if that is empty, for proofs made
// with the given seed. It returns nil if dir is "off" or there is no cache to be had.
func OpenCache(dir string, seed int) *Cache {
	if dir == "" {
		if home, err := os.UserCacheDir(); err == nil {
			dir = filepath.Join(home, "reachvet", "proofs")
		}
	}
	if dir == "" || dir == "off" || executable() == "" {
		return nil
	}
	return &Cache{dir: dir, salt: fmt.Sprint(executable(), seed)}
}

// executable identifies the running program, without the cost of reading it.
var executable = sync.OnceValue(func() string {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(path, info.Size(), info.ModTime().UnixNano())
})

type entry struct {
	Key      string
	Inferred []int // indices of candidates
	Effort   float64
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func (c *Cache) path(key string) string { return filepath.Join(c.dir, key[:2], key[2:]) }

// cacheKey returns the key of the trial's program, or "" if there is no cache.
func (t *trial) cacheKey() (string, error) {
	version, err := t.Pool.Version()
	if t.Cache == nil || t.Dump != "" || err != nil {
		return "", err
	}
	return digest(fmt.Appendln(nil, t.Cache.salt, version, t.Budget, t.target.Kind, t.program.Program)), nil
}

// recall reports whether the program has been proved before.
func (t *trial) recall(key string) bool {
	if key == "" {
		return false
	}
	data, err := os.ReadFile(t.Cache.path(key))
	var e entry
	if n := 2 * sha256.Size; err != nil || len(data) < n || string(data[:n]) != digest(data[n:]) || json.Unmarshal(data[n:], &e) != nil || e.Key != key {
		return false
	}
	t.prover.Inferred = map[*heap.Candidate]bool{}
	for _, i := range e.Inferred {
		if 0 <= i && i < len(t.program.Candidates) {
			t.prover.Inferred[t.program.Candidates[i]] = true
		}
	}
	t.noteInferred()
	t.result.Cached, t.result.Effort = true, e.Effort
	return true
}

func (t *trial) remember(key string) {
	if key == "" || t.result.Answer != verdict.Proved {
		return
	}
	e := entry{Key: key, Effort: t.result.Effort}
	for i, c := range t.program.Candidates {
		if t.prover.Inferred[c] {
			e.Inferred = append(e.Inferred, i)
		}
	}
	data, err := json.Marshal(e)
	path := t.Cache.path(key)
	if err != nil || os.MkdirAll(filepath.Dir(path), 0o750) != nil {
		return
	}
	file, err := os.CreateTemp(filepath.Dir(path), "new-")
	if err != nil {
		return
	}
	_, err = file.WriteString(digest(data) + string(data))
	if file.Close() != nil || err != nil || os.Rename(file.Name(), path) != nil {
		_ = os.Remove(file.Name())
	}
}
