package corpus

import (
	"bytes"
	"cmp"
	"container/heap"
	"container/list"
	"container/ring"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"math/bits"
	"runtime"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
)

func sayAll[T any](values []T) {
	for _, v := range values {
		Log += fmt.Sprint(v, " ")
	}
	say(len(values))
}

func scattered(n int) (s []int) {
	for i := range n {
		s = append(s, i*37%101)
	}
	return s
}

func PackageSlices() {
	s := scattered(8)
	s = slices.Insert(s, 2, s[4:6]...)
	s = slices.Insert(slices.Grow(s, 5), 1, s[3:5]...)
	sayAll(s)
	rest := slices.DeleteFunc(s, func(n int) bool { return n%2 == 0 })
	sayAll(s)
	slices.Reverse(rest)
	sayAll(slices.Compact(slices.Concat(rest, slices.Clone(rest))))
	sayAll(slices.Replace(slices.Delete(scattered(9), 1, 3), 0, 2, 5, 5, 5))
	say(slices.Index(rest, 37), slices.Contains(rest, 2), slices.Max(rest), slices.Equal(rest, s))
	try(func() { _ = slices.Delete(rest, 2, 1) })
}

func Sorting() {
	byDigit := func(a, b int) int { return cmp.Compare(a%10, b%10) }
	for _, order := range []func([]int){
		sort.Ints, slices.Sort[[]int], func(s []int) { slices.SortFunc(s, byDigit) }, func(s []int) { slices.SortStableFunc(s, byDigit) },
		func(s []int) { sort.Slice(s, func(i, j int) bool { return s[i]%10 < s[j]%10 }) },
		func(s []int) { sort.SliceStable(s, func(i, j int) bool { return s[i]%10 < s[j]%10 }) },
		func(s []int) { sort.Sort(sort.Reverse(sort.IntSlice(s))) },
	} {
		s := scattered(60)
		order(s)
		sayAll(s)
		say(sort.SearchInts(s, 50), sort.SliceIsSorted(s, func(i, j int) bool { return s[i] < s[j] }))
	}
}

func PackageMaps() {
	m := map[string]int{"a": 1, "b": 2, "c": 3}
	clone := maps.Clone(m)
	maps.DeleteFunc(clone, func(_ string, v int) bool { return v == 2 })
	sayAll(slices.Sorted(maps.Keys(clone)))
	maps.Copy(clone, m)
	say(maps.Equal(m, clone), maps.Clone(map[int]int(nil)) == nil)
}

type queue struct{ sort.IntSlice }

func (q *queue) Push(v any) { q.IntSlice = append(q.IntSlice, v.(int)) }

func (q *queue) Pop() (v any) {
	v, q.IntSlice = q.IntSlice[q.Len()-1], q.IntSlice[:q.Len()-1]
	return v
}

func Containers() {
	l := list.New()
	a := l.PushBack(1)
	l.InsertBefore(2, l.PushBack(3))
	l.MoveToBack(a)
	for e := l.Front(); e != nil; e = e.Next() {
		say(e.Value)
	}
	r := ring.New(5)
	say(r.Unlink(2).Len(), r.Len())
	q := &queue{scattered(7)}
	heap.Init(q)
	heap.Push(q, 20)
	say(heap.Pop(q), heap.Pop(q), heap.Pop(q))
}

type name struct{ Calls *int }

func (n name) String() string { *n.Calls++; return "name" }

func Text() {
	var b strings.Builder
	b.WriteString("a")
	b.WriteRune('é')
	fmt.Fprintf(&b, "%03d|%-4s|%q|%x|%5.2f|%t|%%", 7, "ab", "c", 255, 1.5, true)
	var buffer bytes.Buffer
	buffer.WriteString("xyz")
	say(b.String(), buffer.String(), strings.Join(strings.Split("a,b,c", ","), "-"), strings.ToUpper("é"), strings.HasPrefix("ab", "a"), len(strings.Fields(" a b ")))
	n, err := strconv.Atoi("12")
	say(strconv.Itoa(-n), err == nil, strings.Repeat("ab", 2), strings.ReplaceAll("aba", "a", "c"), bits.Len(9), fmt.Sprint(1, 2, "a", 3))
	calls := 0
	say(fmt.Sprintf("%v %s", name{&calls}, &name{&calls}))
	_ = fmt.Sprintf("%d %T %v %v %v", name{&calls}, name{&calls}, []name{{&calls}}, struct{ A, b name }{name{&calls}, name{&calls}}, name{})
	say(calls)
}

type failure struct{ code int }

func (f *failure) Error() string { return "failure " + strconv.Itoa(f.code) }

var errFixed = errors.New("fixed")

func Errors() {
	wrapped := fmt.Errorf("while reading: %w", &failure{3})
	var f *failure
	say(wrapped, errors.As(wrapped, &f), f.code, errors.Is(wrapped, f), errors.Is(wrapped, errFixed), errors.Unwrap(wrapped) == error(f))
	say(errors.Is(errors.Join(errFixed, io.EOF), io.EOF), errors.New("a") == errors.New("a"), errFixed, io.EOF != nil, io.EOF == io.ErrUnexpectedEOF)
}

func Channels() {
	numbers, squares, done := make(chan int), make(chan int, 2), make(chan struct{})
	go func() {
		defer close(squares)
		for n := range numbers {
			squares <- n * n
		}
	}()
	go func() {
		for n := range squares {
			say(n)
		}
		done <- struct{}{}
	}()
	for i := range 5 {
		numbers <- i
	}
	close(numbers)
	<-done
	var never chan int
	room := make(chan int, 1)
	for range 3 {
		select {
		case <-never:
		case room <- 1:
			say("sent", len(room), cap(room))
		default:
			say("full")
		}
	}
	select {
	case v, ok := <-squares:
		say(v, ok)
	case never <- 1:
	}
	try(func() { squares <- 1 })
	try(func() { close(never) })
}

func Synchronization() {
	var (
		mu    sync.RWMutex
		wg    sync.WaitGroup
		once  sync.Once
		hits  atomic.Int32
		last  atomic.Pointer[point]
		value atomic.Value
		seen  sync.Map
		n     int
	)
	ready, started := sync.NewCond(&mu), false
	for i := range 3 {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for !started {
				ready.Wait()
			}
			once.Do(func() { n += 100 })
			n += i
			hits.Add(2)
			seen.LoadOrStore(i%2, "x")
			last.CompareAndSwap(nil, &point{x: 4})
			value.Store(5)
			runtime.Goexit()
		})
	}
	mu.Lock()
	started = true
	say(mu.TryRLock())
	mu.Unlock()
	ready.Broadcast()
	wg.Wait()
	seen.Range(func(k, _ any) bool { n += 1000; return true })
	say(n, hits.Load(), last.Load().x, value.Load(), (&sync.Pool{New: func() any { return 1 }}).Get())
}

func Pull() {
	next, stop := iter.Pull(slices.Values([]int{1, 2, 3}))
	say(next())
	say(next())
	stop()
	say(next())
}
