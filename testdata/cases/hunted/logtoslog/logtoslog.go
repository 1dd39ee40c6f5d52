package logtoslog

import "log/slog"
import "log"
import "context"

type T struct{ N int }

type H struct {
	slog.Handler
	t *T
}

func (h H) Handle(context.Context, slog.Record) error { h.t.N++; return nil }

// expect: caught
//
//reach:requires t != nil
//reach:ensures t.N == old(t.N)
func F(t *T) {
	log.Print("x")
}
