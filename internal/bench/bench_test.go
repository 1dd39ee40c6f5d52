package main

import (
	"strings"
	"testing"
	"time"
)

// TestWorkloads checks that what the benchmarks run gives the answers they expect, at small sizes. It times nothing.
func TestWorkloads(t *testing.T) {
	b, err := newBench(t.Context(), settings{count: 1, timeout: 5 * time.Minute}, t.TempDir(), t.Output())
	if err != nil {
		t.Fatal(err)
	}
	check := func(name string, run func() error) {
		t.Run(name, func(t *testing.T) {
			if err := run(); err != nil {
				t.Error(err)
			}
		})
	}
	check("peers", b.peers)
	check("tenfold", func() error { return b.tenfold("functions", 1, 1, onePackage) })
	check("edit", func() error {
		_, _, err := b.measureEdit(len(listFunctions))
		return err
	})
	check("chain", func() error {
		dir, err := b.module(chain(3))
		if err == nil {
			_, err = b.once(job{dir: dir, pattern: "./...", proved: 3 * perPackage})
		}
		return err
	})
	for _, f := range largeFunctions {
		check(f.what, func() error {
			f.n = 2
			_, err := b.measureLarge(f)
			return err
		})
	}

	t.Run("wrong answer", func(t *testing.T) {
		j := b.rowJob(row{pkg: "merge", function: "Fail2"})
		if c, err := b.once(j); err != nil || c.seconds <= 0 {
			t.Errorf("a refuted row costs %v, %v", c, err)
		}
		j.proved, j.refuted = 1, 0
		if _, err := b.once(j); err == nil {
			t.Error("a refutation was timed as a proof")
		}
	})
}

func TestMissIsMarked(t *testing.T) {
	for value, want := range map[float64]string{
		1: "work 1.00 s 2.00 s 0.50",
		2: "work 2.00 s 2.00 s 1.00",
		3: "work 3.00 s 2.00 s 1.50 MISSED",
	} {
		var out strings.Builder
		(&bench{out: &out}).print(figure{what: "work", unit: seconds, value: value, target: 2})
		if got := strings.Join(strings.Fields(out.String()), " "); got != want {
			t.Errorf("printed %q, want %q", got, want)
		}
	}
}
