// Package corpus holds programs that mean the same compiled and interpreted. Each exported function is one, and logs what it sees.
package corpus

import (
	"fmt"
	"math"
	"runtime"
)

// Log holds what the running program has said.
var Log string

func say(values ...any) { Log += fmt.Sprintln(values...) }

// try says how f ends.
func try(f func()) {
	defer func() {
		switch r := recover().(type) {
		case nil:
			say("returns")
		case runtime.Error:
			say("runtime error")
		default:
			say("panics", r)
		}
	}()
	f()
}

type integer interface {
	~int8 | ~uint8 | ~int16 | ~int32 | ~uint32 | ~int | ~int64 | ~uint64
}

func operators[T integer](values ...T) {
	for _, x := range values {
		say(-x, ^x, int8(x), uint16(x), uint64(x), float64(x), float32(x), x<<3, x>>3, x<<uint(len(values)*20), x>>uint(len(values)*20))
		for _, y := range values {
			say(x+y, x-y, x*y, x&y, x|y, x^y, x&^y, x < y, x <= y, x > y, x >= y, x == y, x != y, min(x, y), max(x, y))
			try(func() { say(x/y, x%y) })
			try(func() { say(x<<y, x>>y) })
		}
	}
}

func Integers() {
	operators[int8](0, -1, 7, -128, 127)
	operators[uint8](0, 3, 200, 255)
	operators[int32](5, math.MinInt32, -1)
	operators[int](0, -7, math.MaxInt, math.MinInt, -1)
	operators[uint64](0, 9, math.MaxUint64, 1<<63)
}

func Floats() {
	zero, third := 0.0, float32(1)/3
	nan := zero / zero
	say(1/zero, -zero, nan == nan, nan != nan, nan < 1, min(nan, 1), max(zero, -1), third+third, float64(third), int(third*-10), uint8(third*100))
	c := complex(third, 2)
	say(real(c*c), imag(c/(c+1)), c == c, real(-complex128(c)), math.Sqrt(2), math.IsNaN(nan), math.Inf(-1))
	m := map[float64]int{nan: 1}
	m[nan]++
	say(len(m), m[nan])
}

func Strings() {
	s := "héllo\xff"
	for i, r := range s {
		say(i, r)
	}
	b, runes := []byte(s), []rune(s)
	b[0] = 'j'
	say(string(b[:3]), string(runes[1:]), len(runes), s[1], s[3:5], s < "i", s+"!", string(runes[1]), string(rune(-len(s))), copy(b, "ab"), string(append(b[:2], "cd"...)))
	try(func() { say(s[len(b)]) })
	try(func() { say(s[len(b)-1 : len(runes)-2]) })
}

type point struct {
	x, y int
	_    int
	tags [2]string
}

func Values() {
	p := point{x: 1, tags: [2]string{"a"}}
	q, r := p, &p
	y, tag := &p.y, &p.tags[1]
	*r = point{y: 5, tags: [2]string{1: "b"}}
	say(*y, *tag, q.x, q == p, q == point{x: 1, tags: [2]string{"a"}}, y == &r.y)
	get := func() point { return q }
	say(get().tags[p.x], get().x)
	a := [3]int{1, 2, 3}
	for i, v := range a {
		a[2] = 9
		say(i, v)
	}
	for i, v := range &a {
		a[2] = 7
		say(i, v)
	}
	p.x, p.y = p.y, p.x
	say(p.x, p.y)
	try(func() { r = nil; say(r.x) })
}

func Slices() {
	var none []int
	s := make([]int, 2, 5)
	t := append(s, 1)
	u := append(s, 2)
	say(none == nil, none[:0] == nil, s[:0] == nil, append(none, none...) == nil, t[2], len(u), cap(s[1:3:4]), s[:4][2])
	v := []int{1, 2, 3, 4, 5}
	say(copy(v[1:], v), v[0], v[1], v[4])
	p, a := (*[2]int)(v[2:]), [2]int(v)
	p[0], a[0] = 8, 9
	say(v[2], v[0], p == (*[2]int)(v[2:]), len(p[:]), (*[0]int)(none) == nil)
	clear(v[3:])
	say(v[2], v[3])
	try(func() { _ = [6]int(v) })
	try(func() { _ = s[:6] })
	try(func() { _ = make([]int, len(s)-3) })
	try(func() { s[2] = 1 })
}

var sink any

func growth[T any](n, step int) {
	s := new([]T)
	sink = s
	for last := 0; len(*s) < n; last = cap(*s) {
		if *s = append(*s, make([]T, step)...); cap(*s) != last {
			say(cap(*s))
		}
	}
}

func Growth() {
	growth[*int](1500, 1)
	growth[byte](600, 3)
	growth[[5]int](1200, 7)
	growth[point](40, 1)
	growth[struct{}](3, 1)
}

func Maps() {
	var none map[string]int
	v, ok := none["a"]
	delete(none, "a")
	say(v, ok, len(none), none == nil)
	try(func() { none["a"] = 1 })
	m := map[point]int{{x: 1}: 1, {x: 2}: 2, {x: 3}: 4}
	m[point{x: 1}] += 8
	sum, rounds := 0, 0
	for k, v := range m {
		sum += k.x * v
	}
	for range m {
		rounds++
		clear(m)
	}
	say(sum, rounds, len(m))
	keys := map[any]int{1: 1, "1": 2, int8(1): 3}
	delete(keys, 1)
	say(keys[int8(1)], len(keys))
	try(func() { keys[[]int{}] = 1 })
	try(func() { _ = keys[[1]any{m}] })
}

type (
	shape  interface{ area() int }
	square struct{ side int }
	circle struct{ radius int }
	framed struct {
		*circle
		label string
	}
	boxed   struct{ shape }
	stacked struct{ square }
)

func (s square) area() int  { return s.side * s.side }
func (s *square) grow()     { s.side++ }
func (c *circle) area() int { return 3 * c.radius * c.radius }

func Interfaces() {
	for _, s := range []shape{square{2}, &square{3}, &circle{1}, framed{circle: &circle{2}}, &framed{circle: &circle{3}}, boxed{square{4}}, &boxed{&circle{4}}, &stacked{square{5}}, (*square)(nil), nil} {
		try(func() { say(s.area()) })
		g, grows := s.(interface{ grow() })
		_, isSquare := s.(square)
		say(grows, g == nil, isSquare, any(s) == any(square{2}))
		try(func() { say(s.(*circle).radius) })
	}
	sq := square{1}
	bound, grow, unbound, viaIface := sq.area, sq.grow, (*stacked).area, shape.area
	grow()
	say(bound(), sq.area(), unbound(&stacked{sq}), viaIface(sq), shape(&sq).area())
	try(func() { say(any([]int{}) == any([]int{})) })
}

func Closures() {
	var fs []func() int
	for i := 0; i < 3; i++ {
		fs = append(fs, func() int { i += 10; return i })
	}
	for i := range 2 {
		fs = append(fs, func() int { return i })
	}
	for _, f := range fs {
		say(f(), f())
	}
	var fib func(int) int
	fib = func(n int) int {
		if n < 2 || n > 99 && fib == nil {
			return n
		}
		return fib(n-1) + fib(n-2)
	}
	say(fib(10))
	try(func() { fib = nil; fib(1) })
}

func Jumps() {
	n := 0
outer:
	for i := range 5 {
		for j := 0; ; j++ {
			switch {
			case j > i:
				continue outer
			case i == 3:
				break outer
			case j == 1:
				n += 100
				fallthrough
			default:
				n++
			}
		}
	}
again:
	if n++; n%7 != 0 {
		goto again
	}
	say(n)
}

type link struct{ next *link }

func cut(l *link) bool { l.next = nil; return true }

func Order() {
	l := &link{new(link)}
	next, _ := func() (*link, bool) { return l.next, cut(l) }()
	x := 1
	bump := func() int { x++; return x }
	s := []int{x, bump(), x}
	say(next == nil, s[0], s[1], s[2])
}

type catcher struct{}

func (catcher) catch() { say("caught", recover() != nil) }

func Panics() {
	say(func() (n int) {
		defer func() { recover(); n *= 2 }()
		n = 4
		panic("x")
	}(), func() int {
		defer func() { recover() }()
		panic("x")
	}())
	try(func() {
		for i := range 3 {
			defer say(i)
		}
		defer func() { say(recover()); panic("third") }()
		defer panic("second")
		panic("first")
	})
	try(func() { defer func() { func() { say(recover() == nil) }() }(); panic("too deep") })
	try(func() { defer func() { try(func() { panic("inner") }) }(); panic("outer") })
	try(func() { f := catcher{}.catch; defer f(); panic(1) })
	try(func() { defer interface{ catch() }(&catcher{}).catch(); panic(1) })
	try(func() { defer recover(); panic("not stopped") })
	try(func() { var f func(); defer f(); say("goes on") })
	try(func() { panic(nil) })
	try(func() { defer func() { say(recover()) }(); defer func() { panic("late") }() })
}

type stack[T any] struct{ items []T }

func (s *stack[T]) push(v T) { s.items = append(s.items, v) }

func (s stack[T]) top() (zero T) {
	if len(s.items) == 0 {
		return zero
	}
	return s.items[len(s.items)-1]
}

func total[T shape](shapes ...T) (n int) {
	for _, s := range shapes {
		n += s.area()
	}
	return n
}

func convert[A, B int8 | float64 | uint16](a A) B { return B(a) + 1 }

func first[S ~string | ~[]byte](s S) (byte, string) { return s[0], string(s[1:]) }

func kind[T any](v T) string {
	switch any(v).(type) {
	case nil:
		return "nil"
	case int:
		return "int"
	case []T, *stack[int]:
		return "container"
	case shape:
		return "shape"
	}
	return "other"
}

func Generics() {
	var s stack[string]
	push := s.push
	push("a")
	var nested stack[stack[int]]
	nested.push(stack[int]{[]int{3}})
	say(s.top(), nested.top().top(), stack[float64]{}.top(), interface{ top() string }(&s).top(), stack[string].top(s))
	say(total(square{2}), total(&circle{1}), total[shape](square{1}, &circle{1}), convert[float64, int8](2.5), convert[int8, uint16](-2))
	say(first("ab"))
	say(first([]byte("cd")))
	say(kind(1), kind[any](nil), kind[shape](square{}), kind(&stack[int]{}), kind(&s))
}

func upTo(n int) func(func(int, string) bool) {
	return func(yield func(int, string) bool) {
		defer say("iterator ends")
		for i := 0; i < n && yield(i, "x"); i++ {
		}
	}
}

func Iterators() {
	say(func() int {
		defer say("function ends")
	outer:
		for i := range upTo(4) {
			defer say("deferred", i)
			for j, s := range upTo(3) {
				if say(i, j, s); i == 0 {
					continue outer
				} else if i == 2 {
					return 7
				}
			}
		}
		return 0
	}())
	try(func() {
		for range upTo(2) {
			panic("in the body")
		}
	})
	try(func() {
		defer func() { say(recover() != nil) }()
		for range func(yield func() bool) { yield(); yield() } {
			break
		}
	})
}

var table = map[string]int{"a": seed}

var seed = 3

func init() { table["b"] = 4 }

func Initializer() { say(table["a"], table["b"]) }
