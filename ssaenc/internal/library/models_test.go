package library_test

import (
	"flag"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/lowertest"
)

var (
	inputs = flag.Int("inputs", 20, "how many random inputs an exact comparison gets; the others, which cost more, get a quarter")
	seed   = flag.Uint64("seed", 1, "draws the inputs")
)

func randomView(r *rand.Rand, array int) view {
	if r.IntN(10) == 0 {
		return view{}
	}
	low := r.IntN(3)
	high := low + r.IntN(arrayLen-low)
	if r.IntN(2) == 0 {
		return view{array, low, high, arrayLen}
	}
	return view{array, low, high, high + r.IntN(arrayLen-high+1)}
}

// randomInput favours slices of one array, and indices that are in range.
func randomInput(r *rand.Rand) input {
	in := input{s: randomView(r, 1), t: randomView(r, 1+r.IntN(4)/3), m: (r.IntN(5) + 1) / 2, n: (r.IntN(5) + 1) / 2}
	for i := range arrayLen {
		in.a[i], in.b[i] = r.IntN(5), r.IntN(5)
		in.tags[0][i], in.tags[1][i] = firstTag+i, firstTag+arrayLen+i
	}
	for key := range keyCount {
		in.has[0][key], in.has[1][key] = r.IntN(3) > 0, r.IntN(3) == 0
	}
	length := in.s.high - in.s.low
	in.i = r.IntN(length + 1)
	if in.j = in.i + r.IntN(length-in.i+1); r.IntN(4) == 0 {
		in.i, in.j = r.IntN(arrayLen+1)-1, r.IntN(arrayLen+1)-1
	}
	return in
}

func TestModelsAgreeWithTheLibrary(t *testing.T) {
	p := lowertest.BuildProbes(t, "probes_test.go")
	for _, c := range comparisons {
		t.Run(lowertest.NameOf(c.probe)+"/proofs", func(t *testing.T) { c.compare(t, p, 0) })
		if c.precision < bounded {
			t.Run(lowertest.NameOf(c.probe)+"/real runs", func(t *testing.T) { c.compare(t, p, 2) })
		}
	}
}

func (c comparison) compare(t *testing.T, p *lowertest.Package, unroll int) {
	t.Parallel()
	probe, possible := lowertest.NewProbe(t, p, c.probe, unroll), lowertest.Z3(t)
	random := rand.New(rand.NewPCG(*seed, uint64(crc32.ChecksumIEEE([]byte(t.Name())))))
	count := *inputs
	if c.precision != exact {
		count = (count + 3) / 4
	}
	for range count {
		in := randomInput(random)
		trial := probe.Try(in)
		if trial.Panicked {
			if c.precision < bounded && possible(trial.Returns) {
				t.Fatalf("the function panics and the model returns, for %+v", in)
			}
			continue
		}
		// Real runs pick one capacity for a new array, where the runtime rounds up.
		certain := slices.DeleteFunc(slices.Clone(trial.Leaves), func(leaf lowertest.Leaf) bool {
			return leaf.Name == ".capacity" && trial.Result.home == 0
		})
		allowed := certain
		if unroll == 0 {
			allowed = trial.Leaves
		}
		if !possible(logic.And(trial.Returns, lowertest.Agree(allowed))) {
			t.Fatalf("the model does not allow what happens\n in: %+v\nout: %+v", in, trial.Result)
		}
		if possible(logic.And(trial.Returns, logic.Not(c.claim(in, certain, unroll)))) {
			t.Fatalf("the model allows more than it claims to\n in: %+v\nout: %+v", in, trial.Result)
		}
	}
}

// claim says that the lowered leaves are as near to the real ones as the precision asks.
func (c comparison) claim(in input, leaves []lowertest.Leaf, unroll int) *logic.Term {
	switch {
	case c.precision == exact, c.precision == filtered && unroll > 0:
		return lowertest.Agree(leaves)
	case c.precision == declined:
		return logic.True
	case c.precision == bounded:
		second, _ := partition(leaves, func(name string) bool { return strings.HasPrefix(name, ".b[") })
		return lowertest.Agree(second)
	}
	var window []string
	for i := in.s.low; i < in.s.high; i++ {
		window = append(window, fmt.Sprintf(".a[%d]", i))
	}
	argument, rest := partition(leaves, func(name string) bool { return slices.Contains(window, name) })
	result, rest := partition(rest, func(name string) bool { return strings.HasPrefix(name, ".elements[") })
	return logic.And(sameValues(argument), sameValues(result), lowertest.Agree(rest))
}

func partition(leaves []lowertest.Leaf, wanted func(name string) bool) (chosen, rest []lowertest.Leaf) {
	for _, leaf := range leaves {
		if wanted(leaf.Name) {
			chosen = append(chosen, leaf)
		} else {
			rest = append(rest, leaf)
		}
	}
	return chosen, rest
}

// sameValues says that the real leaves and the lowered ones have one set of values.
func sameValues(leaves []lowertest.Leaf) *logic.Term {
	same := logic.True
	for _, leaf := range leaves {
		kept, known := logic.False, logic.False
		for _, other := range leaves {
			kept, known = logic.Or(kept, logic.Eq(leaf.Real, other.Lowered)), logic.Or(known, logic.Eq(leaf.Lowered, other.Real))
		}
		same = logic.And(same, kept, known)
	}
	return same
}
