package oracle

import (
	"runtime"
	"testing"
)

func TestReturns(t *testing.T) {
	if !Returns(t, func() {}) || Returns(t, func() { panic("guard") }) || Returns(t, runtime.Goexit) {
		t.Error("only the first call returns")
	}
}
