package z3

import (
	"bytes"
	"fmt"
	"testing"
)

func TestReadValues(t *testing.T) {
	for reply, want := range map[string]string{
		"((a true)\n ((f (g a)) (- 12)))":             "[{true <nil> } {false -12 }]",
		"(((let ((a!1 b)) a!1) N!val!0) (|)| false))": "[{false <nil> N!val!0} {false <nil> }]",
		"((a true))":                   "",
		"((a true) (b true) (c true))": "",
		"((a true) (b true)) sat":      "",
		"((a true) (b))":               "",
		"((a true) (b 1.5))":           "",
		"((a true) (b (- -1)))":        "",
		"((a true) (b (ite c d e)))":   "",
		"((a true) (b \"text\"))":      "",
		"((a true) (|b true))":         "",
	} {
		got := ""
		if values, ok := readValues([]byte(reply), 2); ok {
			got = fmt.Sprint(values)
		}
		if got != want {
			t.Errorf("readValues(%q) = %s, want %s", reply, got, want)
		}
	}
}

func FuzzReply(f *testing.F) {
	f.Add([]byte(counted("unsat")), uint8(0))
	f.Add([]byte("((a N!val!0)\n ((f |x y|) (- 5)))"), uint8(2))
	f.Add([]byte(`(:version "4.8.12")`), uint8(1))
	f.Add([]byte("sat\n(error \"line 1\")\n"), uint8(6))
	f.Fuzz(func(t *testing.T, reply []byte, n uint8) {
		if result, spent, ok := readCheck(reply); !ok && result != Unknown || spent < 0 ||
			ok && (!bytes.Contains(reply, []byte(result.String())) || bytes.Contains(reply, []byte("error"))) {
			t.Errorf("readCheck = %v, %d, %v", result, spent, ok)
		}
		if values, ok := readValues(reply, int(n)); ok && len(values) != int(n) {
			t.Errorf("readValues gave %d values, want %d", len(values), n)
		}
		readText(reply, ":version")

		// An error is found wherever the pipe splits the reply.
		cut := min(int(n), len(reply))
		_, whole := findError(reply, 0)
		_, first := findError(reply[:cut], 0)
		_, second := findError(reply, cut)
		if whole != (first || second) {
			t.Errorf("findError: %v at once, but %v and %v in two parts", whole, first, second)
		}
	})
}
