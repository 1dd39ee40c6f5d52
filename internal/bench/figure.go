package main

import (
	"fmt"
	"strings"
)

// A unit formats a number.
type unit string

const (
	seconds   unit = "%.2f s"
	megabytes unit = "%.0f MB"
	times     unit = "%.2f x"
)

// A figure meets its target if it is no larger.
type figure struct {
	what          string
	unit          unit
	value, target float64 // a target of 0 is none
	beside        string
}

const (
	columns = "  %-34s %9s %9s %6s %-6s %s"
	missed  = "MISSED"
)

func (b *bench) heading(c benchmark) {
	fmt.Fprintf(b.out, "\n%s: %s\n", c.name, c.about)
	b.line("", "measured", "target", "ratio", "", "")
}

func (b *bench) print(f figure) {
	var target, ratio, mark string
	if f.target > 0 {
		target, ratio = fmt.Sprintf(string(f.unit), f.target), fmt.Sprintf("%.2f", f.value/f.target)
		if f.value > f.target {
			mark = missed
		}
	}
	b.line(f.what, fmt.Sprintf(string(f.unit), f.value), target, ratio, mark, f.beside)
}

func (b *bench) line(cells ...any) {
	fmt.Fprintln(b.out, strings.TrimRight(fmt.Sprintf(columns, cells...), " "))
}

// printRatio prints how many times the CPU time of base went into c.
func (b *bench) printRatio(what string, c, base cost, target float64) {
	b.print(figure{what, times, c.seconds / base.seconds, target, fmt.Sprintf("%.2f s against %.2f s", c.seconds, base.seconds)})
}

// printUnfinished prints the time that went into a run which proved nothing. That is a miss, however short.
func (b *bench) printUnfinished(what string, c cost, target float64, why error) {
	b.line(what, fmt.Sprintf(string(seconds), c.seconds), fmt.Sprintf(string(seconds), target), "", missed, why)
}

// printMemory prints nothing on a system that does not tell.
func (b *bench) printMemory(what string, c cost, target float64) {
	if c.megabytes > 0 {
		b.print(figure{what, megabytes, c.megabytes, target, "the largest process"})
	}
}
