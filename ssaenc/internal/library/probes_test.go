package library_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sort"
	"sync"
)

// This file is both compiled and lowered. Around the call that is compared it has no loop, so nothing else is inexact.

const (
	arrayLen = 6
	keyCount = 4
	// firstTag is more than any element.
	firstTag = 100
)

// A view is a slice of array 1 or 2, or nil for 0.
type view struct{ array, low, high, most int }

type input struct {
	a, b [arrayLen]int
	s, t view
	// m and n choose map 1 or 2, or nil for 0. The maps have the keys that has gives, with the values of a and b.
	m, n int
	has  [2][keyCount]bool
	i, j int
	// tags tell the elements of the arrays apart. They are written there once the arrays have been read.
	tags [2][arrayLen]int
}

type entry struct {
	has   bool
	value int
}

// contents is the entries of a map at its keys.
type contents struct{ k0, k1, k2, k3 entry }

type outcome struct {
	panicked bool
	// a and b are the arrays after the call, first and second the maps, and result the map that it returns.
	a, b                  [arrayLen]int
	first, second, result contents
	// elements are those of the slice that it returns, up to the capacity.
	elements         [2 * arrayLen]int
	length, capacity int
	isNil            bool
	// home is the tag of the element at which the result starts, or of the map that it is, or 0 if it is new.
	home   int
	number int
}

// A world is the operands of a call, and its results.
type world struct {
	a, b     *[arrayLen]int
	s, t, r  []int
	first    map[int]int
	second   map[int]int
	m, n, rm map[int]int
	number   int
	panicked bool
}

func (w *world) slice(v view) []int {
	switch v.array {
	case 1:
		return w.a[v.low:v.high:v.most]
	case 2:
		return w.b[v.low:v.high:v.most]
	}
	return nil
}

func (w *world) choose(which int) map[int]int {
	switch which {
	case 1:
		return w.first
	case 2:
		return w.second
	}
	return nil
}

func newMap(has [keyCount]bool, values [arrayLen]int) map[int]int {
	m := map[int]int{}
	put := func(key int) {
		if has[key] {
			m[key] = values[key]
		}
	}
	put(0)
	put(1)
	put(2)
	put(3)
	return m
}

func entries(m map[int]int) (all contents) {
	all.k0.value, all.k0.has = m[0]
	all.k1.value, all.k1.has = m[1]
	all.k2.value, all.k2.has = m[2]
	all.k3.value, all.k3.has = m[3]
	return all
}

func onSlices(in input, call func(w *world)) *outcome {
	a, b := in.a, in.b
	w := &world{a: &a, b: &b}
	w.s = w.slice(in.s)
	w.t = w.slice(in.t)
	call(w)
	out := new(outcome)
	out.panicked, out.a, out.b, out.number = w.panicked, a, b, w.number
	out.length, out.capacity, out.isNil = len(w.r), cap(w.r), w.r == nil
	copy(out.elements[:], w.r[:cap(w.r)])
	a, b = in.tags[0], in.tags[1]
	if cap(w.r) > 0 && w.r[:1][0] >= firstTag {
		out.home = w.r[:1][0]
	}
	return out
}

func onMaps(in input, call func(w *world)) *outcome {
	first, second := newMap(in.has[0], in.a), newMap(in.has[1], in.b)
	var result map[int]int
	out := onSlices(in, func(w *world) {
		w.first, w.second = first, second
		w.m = w.choose(in.m)
		w.n = w.choose(in.n)
		call(w)
		result = w.rm
	})
	out.first, out.second, out.result = entries(first), entries(second), entries(result)
	first[keyCount], second[keyCount] = firstTag, firstTag+1
	out.home, out.isNil = out.home+result[keyCount], out.isNil && result == nil
	return out
}

// caught stops a panic of call, so that what it has done by then is compared too.
func caught(call func(w *world)) func(w *world) {
	return func(w *world) {
		defer func() { w.panicked = recover() != nil }()
		call(w)
	}
}

func (w *world) answer(yes bool) {
	if yes {
		w.number = 1
	}
}

func descending(x, y int) int { return y - x }

type ascending []int

func (s ascending) Len() int           { return len(s) }
func (s ascending) Less(i, j int) bool { return s[i] < s[j] }
func (s ascending) Swap(i, j int)      { s[i], s[j] = s[j], s[i] }

// smearing has a Swap that is none.
type smearing []int

func (s smearing) Len() int           { return len(s) }
func (s smearing) Less(i, j int) bool { return s[i] < s[j] }
func (s smearing) Swap(i, j int)      { s[i] = s[j] }

func probeAppend(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = w.s; w.r = append(w.r, w.t...) })
}

func probeAppendValues(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = w.s; w.r = append(w.r, in.i, in.j) })
}

func probeCopy(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = copy(w.s, w.t) })
}

func probeClearSlice(in input) outcome {
	return *onSlices(in, func(w *world) { clear(w.s) })
}

func probeClearMap(in input) outcome {
	return *onMaps(in, func(w *world) { clear(w.m) })
}

func probeDeleteKey(in input) outcome {
	return *onMaps(in, func(w *world) { delete(w.m, in.i) })
}

func probeMin(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = min(in.i, in.j, len(w.s)) })
}

func probeMax(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = max(in.i, in.j, len(w.s)) })
}

func probeContains(in input) outcome {
	return *onSlices(in, func(w *world) { w.answer(slices.Contains(w.s, in.i)) })
}

func probeIndex(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = slices.Index(w.s, in.i) })
}

func probeContainsFunc(in input) outcome {
	return *onSlices(in, func(w *world) { w.answer(slices.ContainsFunc(w.s, func(x int) bool { return x > in.i })) })
}

func probeIndexFunc(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = slices.IndexFunc(w.s, func(x int) bool { return x > in.i }) })
}

func probeIndexFuncReading(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = slices.IndexFunc(w.s, func(x int) bool { return x > w.s[0] }) })
}

func probeIndexFuncPanicking(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = slices.IndexFunc(w.s, func(x int) bool { return w.t[x] > 1 }) })
}

func probeIndexFuncWriting(in input) outcome {
	return *onSlices(in, func(w *world) { w.number = slices.IndexFunc(w.s, func(x int) bool { w.a[3] = x; return x == in.i }) })
}

func probeClone(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Clone(w.s) })
}

func probeClip(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Clip(w.s) })
}

func probeGrow(in input) outcome {
	return *onSlices(in, caught(func(w *world) { w.r = slices.Grow(w.s, in.i) }))
}

func probeReverse(in input) outcome {
	return *onSlices(in, func(w *world) { slices.Reverse(w.s) })
}

func probeInsert(in input) outcome {
	return *onSlices(in, caught(func(w *world) { w.r = slices.Insert(w.s, in.i, w.t...) }))
}

func probeInsertValue(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Insert(w.s, in.i, in.j) })
}

func probeReplace(in input) outcome {
	return *onSlices(in, caught(func(w *world) { w.r = slices.Replace(w.s, in.i, in.j, w.t...) }))
}

func probeReplaceByNothing(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Replace(w.s, in.i, in.j) })
}

func probeDelete(in input) outcome {
	return *onSlices(in, caught(func(w *world) { w.r = slices.Delete(w.s, in.i, in.j) }))
}

func probeDeleteFunc(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.DeleteFunc(w.s, func(x int) bool { return x < in.i }) })
}

func probeDeleteFuncReading(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.DeleteFunc(w.s, func(x int) bool { return x == w.s[0] }) })
}

func probeDeleteFuncPanicking(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.DeleteFunc(w.s, func(x int) bool { return x < in.i && x < w.b[in.j] }) })
}

func probeCompact(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Compact(w.s) })
}

func probeSort(in input) outcome {
	return *onSlices(in, func(w *world) { slices.Sort(w.s) })
}

func probeSortFunc(in input) outcome {
	return *onSlices(in, func(w *world) { slices.SortFunc(w.s, descending) })
}

func probeSortFuncReading(in input) outcome {
	return *onSlices(in, func(w *world) { slices.SortFunc(w.s, func(x, _ int) int { return x - w.s[0] }) })
}

func probeSortFuncWriting(in input) outcome {
	return *onSlices(in, func(w *world) { slices.SortStableFunc(w.a[:2], func(x, y int) int { w.a[0] = 7; return x - y }) })
}

func probeSortStableFunc(in input) outcome {
	return *onSlices(in, func(w *world) { slices.SortStableFunc(w.s, descending) })
}

func probeAppendSeq(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.AppendSeq(w.s, slices.Values(w.t)) })
}

func probeAppendSeqOfKeys(in input) outcome {
	return *onMaps(in, func(w *world) { w.r = slices.AppendSeq(w.s, maps.Keys(w.m)) })
}

func probeCollect(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Collect(slices.Values(w.s)) })
}

func probeCollectKeys(in input) outcome {
	return *onMaps(in, func(w *world) { w.r = slices.Collect(maps.Keys(w.m)) })
}

func probeCollectValues(in input) outcome {
	return *onMaps(in, func(w *world) { w.r = slices.Collect(maps.Values(w.m)) })
}

func probeSorted(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.Sorted(slices.Values(w.s)) })
}

func probeSortedFunc(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.SortedFunc(slices.Values(w.s), descending) })
}

func probeSortedStableFunc(in input) outcome {
	return *onSlices(in, func(w *world) { w.r = slices.SortedStableFunc(slices.Values(w.s), descending) })
}

func probeSortSlice(in input) outcome {
	return *onSlices(in, func(w *world) { sort.Slice(w.s, func(i, j int) bool { return w.s[i] >= w.s[j]+1 }) })
}

func probeSortSliceStable(in input) outcome {
	return *onSlices(in, func(w *world) { sort.SliceStable(w.s, func(i, j int) bool { return w.s[i] > w.s[j] }) })
}

func probeSortInterface(in input) outcome {
	return *onSlices(in, func(w *world) { sort.Sort(ascending(w.s)) })
}

func probeSortSmearing(in input) outcome {
	return *onSlices(in, func(w *world) { sort.Stable(smearing(w.a[:3])) })
}

func probeSortReverse(in input) outcome {
	return *onSlices(in, func(w *world) { sort.Reverse(ascending(w.s)).Swap(in.i, in.j) })
}

func probeSortDescending(in input) outcome {
	return *onSlices(in, func(w *world) { sort.Sort(sort.Reverse(ascending(w.s))) })
}

func probeSortStable(in input) outcome {
	return *onSlices(in, func(w *world) { sort.Stable(ascending(w.s)) })
}

func probeMapsClone(in input) outcome {
	return *onMaps(in, func(w *world) { w.rm = maps.Clone(w.m) })
}

func probeMapsCopy(in input) outcome {
	return *onMaps(in, caught(func(w *world) { maps.Copy(w.m, w.n) }))
}

func probeMapsDeleteFunc(in input) outcome {
	return *onMaps(in, func(w *world) { maps.DeleteFunc(w.m, func(k, v int) bool { return k == in.i || v == in.j }) })
}

func probeMapsDeleteFuncReading(in input) outcome {
	return *onMaps(in, func(w *world) { maps.DeleteFunc(w.m, func(k, v int) bool { return w.n[k+1] < v }) })
}

func probeMapsInsert(in input) outcome {
	return *onMaps(in, func(w *world) { maps.Insert(w.m, maps.All(map[int]int{1: in.i})) })
}

func probeMapsCollect(in input) outcome {
	return *onMaps(in, func(w *world) { w.rm = maps.Collect(maps.All(w.m)) })
}

func probeNewError(in input) outcome {
	return *onSlices(in, func(w *world) {
		first, second := errors.New("x"), errors.New("x")
		w.answer(first != nil && second != nil)
	})
}

func probeErrorf(in input) outcome {
	return *onSlices(in, func(w *world) { w.answer(fmt.Errorf("%d", in.i) != nil) })
}

func probeOnce(in input) outcome {
	return *onSlices(in, func(w *world) { var once sync.Once; once.Do(func() { w.number++ }); once.Do(func() { w.number += 2 }) })
}

func probeLocks(in input) outcome {
	return *onSlices(in, func(w *world) {
		var mu sync.RWMutex
		mu.RLock()
		w.answer(mu.TryLock())
		mu.RUnlock()
		mu.Lock()
		w.r = w.s
		mu.Unlock()
	})
}

func probeWaitGroup(in input) outcome {
	return *onSlices(in, func(w *world) { var group sync.WaitGroup; group.Go(func() { clear(w.s) }); group.Wait() })
}
