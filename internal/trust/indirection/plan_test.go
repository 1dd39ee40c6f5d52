package indirection

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// alone returns each fault as it is, and behind each indirection.
func alone() (programs []program) {
	for _, f := range faults {
		programs = append(programs, program{fault: f})
		for _, in := range slices.Concat(kinds...) {
			programs = append(programs, program{fault: f, behind: []*indirection{in}})
		}
	}
	return programs
}

func pairsOf(outer, inner kind) (pairs [][]*indirection) {
	for _, first := range outer {
		for _, second := range inner {
			pairs = append(pairs, []*indirection{first, second})
		}
	}
	return pairs
}

// product returns each fault behind each ordered pair of indirections.
func product() (programs []program) {
	all := slices.Concat(kinds...)
	for _, pair := range pairsOf(all, all) {
		for _, f := range faults {
			programs = append(programs, program{fault: f, behind: pair})
		}
	}
	return programs
}

// covering returns a part of the product that has each ordered pair of indirections, and each fault
// behind each ordered pair of kinds.
func covering(random *rand.Rand) (programs []program) {
	for _, outer := range kinds {
		for _, inner := range kinds {
			pairs, faults := shuffled(random, pairsOf(outer, inner)), shuffled(random, faults)
			for i := range max(len(pairs), len(faults)) {
				programs = append(programs, program{fault: faults[i%len(faults)], behind: pairs[i%len(pairs)]})
			}
		}
	}
	return programs
}

// sample returns each indirection once alone and once as the outer of a pair, with the faults in turn.
func sample(random *rand.Rand) (programs []program) {
	all, faults := slices.Concat(kinds...), shuffled(random, faults)
	for i, inner := range shuffled(random, all) {
		programs = append(programs,
			program{fault: faults[i%len(faults)], behind: []*indirection{all[i]}},
			program{fault: faults[(i+1)%len(faults)], behind: []*indirection{all[i], inner}})
	}
	return programs
}

func shuffled[T any](random *rand.Rand, list []T) []T {
	list = slices.Clone(list)
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	return list
}

func TestCovering(t *testing.T) {
	kindOf := func(in *indirection) int {
		return slices.IndexFunc(kinds, func(k kind) bool { return slices.Contains(k, in) })
	}
	type placement struct {
		fault        *fault
		outer, inner int
	}
	names, pairs, placements := map[string]bool{}, map[[2]*indirection]bool{}, map[placement]bool{}
	for _, p := range covering(rand.New(rand.NewPCG(1, 0))) {
		if names[p.name()] {
			t.Errorf("two programs are named %s", p.name())
		}
		names[p.name()], pairs[[2]*indirection(p.behind)] = true, true
		placements[placement{p.fault, kindOf(p.behind[0]), kindOf(p.behind[1])}] = true
	}
	if n := len(slices.Concat(kinds...)); len(pairs) != n*n {
		t.Errorf("%d pairs of %d indirections", len(pairs), n)
	}
	if want := len(faults) * len(kinds) * len(kinds); len(placements) != want {
		t.Errorf("%d faults behind a pair of kinds, want %d", len(placements), want)
	}
}
