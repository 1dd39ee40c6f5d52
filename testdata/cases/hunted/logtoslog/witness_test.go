package logtoslog

import "log/slog"
import "io"
import "testing"

func TestWitness(tt *testing.T) {
	t := &T{}
	slog.SetDefault(slog.New(H{slog.NewTextHandler(io.Discard, nil), t}))
	F(t)
	if t.N == 0 {
		tt.Fatal("no violation")
	}
}
