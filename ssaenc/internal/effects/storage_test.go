package effects

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// realCalls calls each function that the tables of storage name, with s first and other for any second slice.
var realCalls = map[string]func(s, other []int, i int) []int{
	"append":            func(s, other []int, _ int) []int { return append(s, other...) },
	"slices.Clone":      func(s, _ []int, _ int) []int { return slices.Clone(s) },
	"slices.Clip":       func(s, _ []int, _ int) []int { return slices.Clip(s) },
	"slices.Compact":    func(s, _ []int, _ int) []int { return slices.Compact(s) },
	"slices.Grow":       func(s, _ []int, i int) []int { return slices.Grow(s, i) },
	"slices.Delete":     func(s, _ []int, i int) []int { return slices.Delete(s, 0, i) },
	"slices.DeleteFunc": func(s, _ []int, i int) []int { return slices.DeleteFunc(s, func(x int) bool { return x < i }) },
	"slices.Insert":     func(s, other []int, i int) []int { return slices.Insert(s, i, other...) },
	"slices.Replace":    func(s, other []int, i int) []int { return slices.Replace(s, i/2, i, other...) },
}

func TestResultsHaveTheStorageThatTheTablesSay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	part := func(array []int) []int {
		if random.IntN(5) == 0 {
			return nil
		}
		n := random.IntN(len(array))
		return array[: n : n+random.IntN(len(array)-n)]
	}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(makesNew)), slices.Collect(maps.Keys(reusesFirst))) {
		if name == "maps.Clone" {
			original := map[int]int{}
			if maps.Clone(original)[0] = 1; len(original) > 0 {
				t.Error("maps.Clone returns its argument")
			}
			continue
		}
		if realCalls[name] == nil {
			t.Fatalf("%s is not run", name)
		}
		for range 500 {
			first, second := []int{1, 1, 2, 3, 3, 4}, []int{1, 2, 3, 4}
			s := part(first)
			result := realCalls[name](s, part(second), random.IntN(len(s)+1))
			result = result[:cap(result)]
			for i := range result {
				result[i] = -1
			}
			if slices.Contains(second, -1) || makesNew[name] && slices.Contains(first, -1) {
				t.Fatalf("%s returns storage that another holder has: its arguments' arrays are now %v and %v", name, first, second)
			}
		}
	}
}
