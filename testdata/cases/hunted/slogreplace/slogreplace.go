package slogreplace

import "log/slog"
import "io"

type T struct{ N int }

func Logger(t *T) *slog.Logger {
	return slog.New(slog.NewTextHandler(io.Discard, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr { t.N++; return a }}))
}

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T, l *slog.Logger) {
	l.Info("x")
}
