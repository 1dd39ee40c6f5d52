// Package open holds programs whose outcome Go leaves open, or that cannot be run to their end.
package open

import (
	"os"
	"sync"
	"time"
	"unsafe"
)

func MapOrder() (s string) {
	for k := range map[string]bool{"a": true, "b": true, "c": true} {
		s += k
	}
	return s
}

func Inserted() (s string) {
	m := map[string]bool{"a": true}
	for k := range m {
		s, m["b"] = s+k, true
	}
	return s
}

func Schedule() (s string) {
	var mu sync.Mutex
	add := func(t string) {
		mu.Lock()
		defer mu.Unlock()
		s += t
	}
	var wg sync.WaitGroup
	wg.Go(func() { add("a") })
	add("b")
	wg.Wait()
	return s
}

func Select() string {
	c := make(chan string)
	close(c)
	select {
	case <-c:
		return "a"
	case <-c:
		return "b"
	}
}

func Stamp() string {
	started := time.Now()
	_ = time.Since(started) * 2
	return "ignored"
}

func Clock() string {
	if time.Now().Unix() > 0 {
		return "late"
	}
	return "early"
}

func File() string {
	os.Stat("testdata")
	return ""
}

func Cast() string {
	n := 1
	return *(*string)(unsafe.Pointer(&n))
}

func Spin() string {
	for {
	}
}

func Recur() string { return Recur() }

func Hoard() string { return string(make([]byte, 1<<40)) }

func Double() (s string) {
	for s = "a"; ; s += s {
	}
}

func Block() string { return <-make(chan string) }

func Exit() string {
	defer panic("not run")
	os.Exit(1)
	return ""
}

func Crash() string {
	go panic("elsewhere")
	select {}
}
