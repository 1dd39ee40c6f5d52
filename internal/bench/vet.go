package main

import (
	"crypto/rand"
	"strings"
)

// vet measures both tools with everything compiled and nothing vetted. The flags of go vet are part
// of the key of each result in its cache, so a name that matches nothing makes a run cold.
func (b *bench) vet() error {
	const target = 0.75
	dir, err := b.module(nil)
	if err != nil {
		return err
	}
	vet := func(flags ...string) (cost, error) {
		_, c, err := execute(b.ctx, dir, "go", append(append([]string{"vet"}, flags...), strings.Fields(b.packages)...)...)
		return c, err
	}
	reachvet := func() (cost, error) { return vet("-vettool="+b.command, "-run=No"+rand.Text()) }
	if _, err := reachvet(); err != nil { // compiles just what go vet needs
		return err
	}
	ours, err := reachvet()
	if err != nil {
		return err
	}
	// Without flags, go vet would turn off unsafeptr for the standard library by itself.
	stock, err := vet("-unsafeptr=false", "-printf.funcs=No"+rand.Text())
	if err != nil {
		return err
	}
	b.printRatio("CPU time", ours, stock, target)
	b.printMemory("memory, against stock go vet's", ours, stock.megabytes)
	return nil
}
