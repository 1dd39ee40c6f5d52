package main

import (
	"fmt"
	"path/filepath"
	"strings"
)

// A row is a function of testdata/cases/paper, with the seconds that the paper reports for it.
type row struct {
	pkg, function string
	paper         float64
}

var rows = []row{
	{"merge", "Tree", 16.1},
	{"merge", "DAG", 14.5},
	{"merge", "Fail1", 13.2},
	{"merge", "Fail2", 33.9},
	{"lcrs", "TreeAddSibling", 10.5},
	{"lcrs", "TreeAddChild", 15.0},
	{"lcrs", "DAGAddSibling", 10.1},
	{"lcrs", "DAGAddChild", 17.1},
	{"harris", "Delete|Insert", 14.5},
	{"list", "Reverse", 7.9},
	{"list", "Append", 6.9},
	{"ring", "Sorted", 87.2},
	{"ring", "Anywhere", 10.1},
	{"ringclient", "Closed", 11.5},
	{"ringclient", "Open", 10.8},
	{"ringclient", "Fail1", 12.4},
	{"ringclient", "Fail2", 10.7},
}

func (b *bench) cases() string { return filepath.Join(b.root, "testdata", "cases") }

func (b *bench) rowJob(r row) job {
	j := job{dir: b.cases(), pattern: "./paper/" + r.pkg, functions: r.function}
	if strings.HasPrefix(r.function, "Fail") {
		j.refuted = 1
	} else {
		j.proved = strings.Count(r.function, "|") + 1
	}
	return j
}

// paper gives each row a run of its own, so each pays for go list, the type check and the start of Z3.
func (b *bench) paper() error {
	const inAll, forOne = 6, 1.5
	var total, worst, theirs float64
	for _, r := range rows {
		c, err := b.measure(b.rowJob(r))
		if err != nil {
			return err
		}
		b.print(figure{r.pkg + "." + r.function, seconds, c.seconds, forOne, fmt.Sprintf("the paper: %.1f s", r.paper)})
		total, worst, theirs = total+c.seconds, max(worst, c.seconds), theirs+r.paper
	}
	b.print(figure{"all rows", seconds, total, inAll, fmt.Sprintf("the paper: %.0f s", theirs)})
	b.print(figure{"the slowest row", seconds, worst, forOne, ""})

	loading, err := b.measure(job{dir: b.cases(), pattern: "./paper/merge", functions: "NoSuchFunction"})
	if err == nil {
		b.print(figure{"loading alone, in each row", seconds, loading.seconds, 0, "a run that proves nothing"})
	}
	return err
}
