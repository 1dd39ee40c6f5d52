package main

import (
	"fmt"
	"path/filepath"
)

// A peerCase is in testdata, with the CPU seconds that GRASShopper takes to prove the shape alone.
// Those were measured once, with Z3 4.8.12; this program does not run GRASShopper.
type peerCase struct {
	what, pkg, functions string
	proved               int
	grasshopper          float64
}

var peerCases = []peerCase{
	{"list reverse", "lists", "Reverse", 1, 0.30},
	{"list concat", "lists", "Concat", 1, 0.42},
	{"list insert", "lists", "Insert", 1, 0.68},
	{"list remove", "lists", "Remove", 1, 1.03},
	{"union-find", "sets", "Find|Union", 2, 2.3},
}

func (b *bench) peers() error {
	dir := filepath.Join(b.root, "internal", "bench", "testdata")
	for _, p := range peerCases {
		c, err := b.measure(job{dir: dir, pattern: "./" + p.pkg, functions: p.functions, proved: p.proved})
		if err != nil {
			return err
		}
		b.print(figure{p.what, seconds, c.seconds, p.grasshopper / 3, fmt.Sprintf("GRASShopper: %.2f s", p.grasshopper)})
	}
	return nil
}
