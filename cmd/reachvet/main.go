// Reachvet proves //reach: contracts about the shape of the heap: that a graph stays acyclic, that a
// list loses no element, that a ring stays a ring.
//
// Usage:
//
//	reachvet [flags] [packages]
//	reachvet suggest [flags] [packages]
//	go vet -vettool=$(which reachvet) [packages]
//
// Run reachvet -help for the flags; docs/command.md explains them.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/reachvet/reachvet/analyzer"
	"github.com/reachvet/reachvet/internal/command"
	"github.com/reachvet/reachvet/internal/vettool"
	"github.com/reachvet/reachvet/internal/z3"
)

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	defer z3.CloseAll()
	if vettool.Invoked(args) {
		return vettool.Main(args, analyzer.New, os.Stdout, os.Stderr)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	return command.Main(ctx, args, analyzer.New, os.Stdout, os.Stderr)
}
