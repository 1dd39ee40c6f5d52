// Package lengths counts the entries of maps.
package lengths

// expect: proved
//
//reach:ensures old(len(m)) <= len(m)
func Grows(m map[int]int) { m[1] = 1 }

// expect: proved
//
//reach:requires k in m
//reach:ensures len(m) == old(len(m)) - 1
func Shrinks(m map[int]int, k int) { delete(m, k) }

// expect: proved
//
//reach:ensures result == 3
func Three() int { return len(map[int]int{1: 1, 2: 2, 3: 3}) }

// expect: refuted
//
//reach:ensures len(m) == old(len(m)) + 1
func MayBeThere(m map[int]int, k int) { m[k] = 1 }

// expect: refuted
//
//reach:ensures len(a) == old(len(a))
func MayBeTheSame(a, b map[int]int) { delete(b, 1) }

// expect: refuted
//
//reach:ensures result == 3
func MayCollide(k int) int { return len(map[int]int{1: 1, 2: 2, k: 3}) }
