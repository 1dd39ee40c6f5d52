package interp

import "slices"

// A Chooser returns one of n options, counted from 0. The first is the plainest.
type Chooser func(n int) int

// Explore calls run with one series of choices after another, those first that depart least often from the first
// option. It stops when run returns false, after most runs, or when there is no other series.
func Explore(most int, run func(Chooser) (goOn bool)) {
	for queue := [][]int{nil}; len(queue) > 0 && most > 0; queue = queue[1:] {
		most--
		given, made := queue[0], []int(nil)
		choose := func(n int) (option int) {
			if n < 2 {
				return 0
			}
			if len(made) < len(given) {
				option = given[len(made)]
			} else {
				for other := 1; other < n && len(queue) <= most; other++ {
					queue = append(queue, append(slices.Clone(made), other))
				}
			}
			made = append(made, option)
			return option
		}
		if !run(choose) {
			return
		}
	}
}
