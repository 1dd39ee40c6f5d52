// Package quiet calls, between a test and the link that rests on it, code that changes no link.
package quiet

import (
	"bytes"
	"container/list"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"log"
	"log/slog"
	"maps"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"
	"unicode/utf8"

	"kinds/quiet/util"
)

//reach:edges deps
//reach:invariant acyclic()
type Task struct {
	name string
	n    int
	tags []string
	deps []*Task
}

// expect: proved
func Offset(t, d *Task, r *csv.Reader) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = r.InputOffset()
	t.deps = append(t.deps, d)
}

// expect: proved
func Once(t, d *Task, once *sync.Once, n *int) {
	if t == d || len(d.deps) > 0 {
		return
	}
	once.Do(func() { *n = 1 })
	t.deps = append(t.deps, d)
}

// expect: proved
func Keys(t, d *Task, m map[string]*Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = util.Keys(m)
	t.deps = append(t.deps, d)
}

// expect: proved
func Filtered(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = util.Filter(t.deps, func(x *Task) bool { return x.name != "" })
	t.deps = append(t.deps, d)
}

// expect: proved
func Pushed(t, d *Task, s *util.Stack[*Task]) {
	if t == d || len(d.deps) > 0 {
		return
	}
	s.Push(t)
	t.deps = append(t.deps, d)
}

// expect: proved
func Titled(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = util.Title(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Itoa(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = strconv.Itoa(t.n) + strconv.Quote(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Atoi(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.n, _ = strconv.Atoi(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Split(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.tags = strings.Split(strings.TrimSpace(t.name), ",")
	t.deps = append(t.deps, d)
}

// expect: proved
func Built(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%s", t.name)
	b.WriteByte(1)
	t.name = b.String()
	t.deps = append(t.deps, d)
}

// expect: proved
func Buffered(t, d *Task, b *bytes.Buffer) {
	if t == d || len(d.deps) > 0 {
		return
	}
	b.WriteString(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Timed(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = time.Now().Add(time.Second).Format(time.RFC3339)
	t.deps = append(t.deps, d)
}

// expect: proved
func Slept(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	time.Sleep(time.Since(time.Now()))
	t.deps = append(t.deps, d)
}

// expect: proved
func Logged(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	log.Printf("%s %v", t.name, d)
	t.deps = append(t.deps, d)
}

// expect: proved
func Slogged(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	slog.Info("add", "task", t)
	t.deps = append(t.deps, d)
}

// expect: proved
func Wrapped(t, d *Task, err error) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = errors.Is(fmt.Errorf("x: %w", err), io.EOF)
	t.deps = append(t.deps, d)
}

// expect: proved
func As(t, d *Task, err error) {
	if t == d || len(d.deps) > 0 {
		return
	}
	var p *os.PathError
	_ = errors.As(err, &p)
	t.deps = append(t.deps, d)
}

// expect: proved
func Matched(t, d *Task, re *regexp.Regexp) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = re.MatchString(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Compiled(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = regexp.MustCompile(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Joined(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = filepath.Join(t.name, path.Base(d.name))
	t.deps = append(t.deps, d)
}

// expect: proved
func Env(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = os.Getenv(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Read(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_, _ = os.ReadFile(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Random(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.n = rand.IntN(3)
	t.deps = append(t.deps, d)
}

// expect: proved
func Summed(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.n = int(sha256.Sum256([]byte(t.name))[0])
	t.deps = append(t.deps, d)
}

// expect: proved
func Hexed(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = hex.EncodeToString([]byte(t.name)) + base64.StdEncoding.EncodeToString(nil)
	t.deps = append(t.deps, d)
}

// expect: proved
func Hashed(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	h := fnv.New32()
	h.Write([]byte(t.name))
	t.n = int(h.Sum32())
	t.deps = append(t.deps, d)
}

// expect: proved
func Sorted(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	sort.Strings(t.tags)
	slices.SortFunc(t.tags, strings.Compare)
	t.deps = append(t.deps, d)
}

// expect: proved
func SortedKeys(t, d *Task, m map[string]int) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.tags = slices.Sorted(maps.Keys(m))
	t.deps = append(t.deps, d)
}

// expect: proved
func Listed(t, d *Task, l *list.List) {
	if t == d || len(d.deps) > 0 {
		return
	}
	l.PushBack(t)
	t.deps = append(t.deps, d)
}

// expect: proved
func Counted(t, d *Task, c *atomic.Int64) {
	if t == d || len(d.deps) > 0 {
		return
	}
	c.Add(1)
	t.deps = append(t.deps, d)
}

// expect: proved
func Asked(t, d *Task, ctx context.Context) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = ctx.Err()
	t.deps = append(t.deps, d)
}

// expect: proved
func Polled(t, d *Task, ctx context.Context) {
	if t == d || len(d.deps) > 0 {
		return
	}
	select {
	case <-ctx.Done():
		return
	default:
	}
	t.deps = append(t.deps, d)
}

// expect: proved
func Marshalled(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_, _ = json.Marshal(t)
	t.deps = append(t.deps, d)
}

// expect: proved
func Parsed(t, d *Task, data []byte) {
	if t == d || len(d.deps) > 0 {
		return
	}
	var v struct{ N int }
	_ = json.Unmarshal(data, &v)
	t.deps = append(t.deps, d)
}

// expect: proved
func Mathed(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.n = int(math.Sqrt(float64(bits.Len(uint(t.n)))))
	t.deps = append(t.deps, d)
}

// expect: proved
func Lettered(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = unicode.IsLetter(1) && utf8.ValidString(t.name)
	t.deps = append(t.deps, d)
}

// expect: proved
func Big(t, d *Task, x *big.Int) {
	if t == d || len(d.deps) > 0 {
		return
	}
	x.Add(x, x)
	t.deps = append(t.deps, d)
}

// expect: proved
func URL(t, d *Task, u *url.URL) {
	if t == d || len(d.deps) > 0 {
		return
	}
	t.name = u.String()
	t.deps = append(t.deps, d)
}

// expect: proved
func Deep(t, d *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	_ = reflect.DeepEqual(t, d)
	t.deps = append(t.deps, d)
}

// expect: proved
func Notified(t, d *Task, c chan *Task) {
	if t == d || len(d.deps) > 0 {
		return
	}
	c <- t
	t.deps = append(t.deps, d)
}

// expect: proved
func Stored(t, d *Task, m *sync.Map) {
	if t == d || len(d.deps) > 0 {
		return
	}
	m.Store(t.name, t)
	t.deps = append(t.deps, d)
}

// expect: proved
//
//reach:ensures result >= a && result >= b
func Larger(a, b int) int { return util.Max(a, b) }

// expect: proved
//
//reach:requires t != nil
//reach:ensures t.n == 3
func Assigned(t *Task) { util.Set(&t.n, 3) }
