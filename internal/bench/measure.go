package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A bench has a fresh build of the command, and a folder to write in.
type bench struct {
	settings
	ctx                    context.Context
	root, scratch, command string
	out                    io.Writer
}

func newBench(ctx context.Context, s settings, scratch string, out io.Writer) (*bench, error) {
	root, _, err := execute(ctx, "", "go", "list", "-m", "-f={{.Dir}}", "github.com/reachvet/reachvet")
	if err != nil {
		return nil, err
	}
	// Windows needs the extension, and no other system minds it.
	b := &bench{s, ctx, strings.TrimSpace(root), scratch, filepath.Join(scratch, "reachvet.exe"), out}
	_, _, err = execute(ctx, b.root, "go", "build", "-o", b.command, "./cmd/reachvet")
	return b, err
}

// A cost is what a process used, with all the processes that it waited for.
type cost struct {
	seconds   float64 // of CPU, user and system
	megabytes float64 // resident at the peak of the largest process; 0 where that is not known
}

// execute runs a command, and returns all that it printed.
func execute(ctx context.Context, dir, name string, args ...string) (output string, c cost, err error) {
	var printed bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &printed, &printed
	// Interrupted, reachvet waits for its Z3s, whose time would otherwise go uncounted.
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(os.Interrupt) }, 5*time.Second
	if err = cmd.Run(); err != nil {
		err = fmt.Errorf("%s %s: %w\n%s", filepath.Base(name), strings.Join(args, " "), cmp.Or(context.Cause(ctx), err), &printed)
	}
	if state := cmd.ProcessState; state != nil {
		c = cost{(state.UserTime() + state.SystemTime()).Seconds(), peakMegabytes(state)}
	}
	return printed.String(), c, err
}

// A job is a run of reachvet, with the answers that it must give. A fast wrong answer is no figure.
type job struct {
	dir, pattern    string
	functions       string // a regular expression for whole names; "" for all
	cache           string // a folder; "" for none
	proved, refuted int
}

var (
	errLate     = errors.New("no answer within -timeout")
	errUnproved = errors.New("the answer is unproved")
)

// once returns what the job costs.
func (b *bench) once(j job) (cost, error) {
	ctx, cancel := context.WithTimeoutCause(b.ctx, b.timeout, errLate)
	defer cancel()
	args := []string{"-json", "-cache", cmp.Or(j.cache, "off"), "-run", "^(" + cmp.Or(j.functions, ".*") + ")$", j.pattern}
	output, c, err := execute(ctx, j.dir, b.command, args...)
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		return c, err
	}
	if strings.Contains(output, `"category": "unproved"`) {
		return c, fmt.Errorf("reachvet %s: %w\n%s", strings.Join(args, " "), errUnproved, output)
	}
	count := regexp.MustCompile(fmt.Sprintf(`(?m)^%d proved, %d failed, 0 trusted$`, j.proved, j.refuted))
	if !count.MatchString(output) || strings.Count(output, `"category": "refuted"`) != j.refuted {
		return c, fmt.Errorf("reachvet %s: want %d proved and %d refuted, got\n%s", strings.Join(args, " "), j.proved, j.refuted, output)
	}
	return c, nil
}

// measure returns the median of what the job costs.
func (b *bench) measure(j job) (cost, error) {
	return b.median(func() (cost, error) { return b.once(j) })
}

func (b *bench) median(run func() (cost, error)) (c cost, err error) {
	costs := make([]cost, b.count)
	for i := range costs {
		if costs[i], err = run(); err != nil {
			return costs[i], err
		}
	}
	slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
	return costs[len(costs)/2], nil
}

// warm has the go command compile what the packages import, which no figure includes.
func (b *bench) warm(dir string, patterns ...string) error {
	_, _, err := execute(b.ctx, dir, "go", append([]string{"list", "-export", "-deps"}, patterns...)...)
	return err
}
