package importerrecover

import "cases/hunted/importerrecover/graph"

var jobs []func()

func Enqueue(a, b *graph.Node) {
	jobs = append(jobs, func() { graph.Probe(a, b) })
}

// expect: caught
func RunNext() {
	defer func() { _ = recover() }()
	job := jobs[0]
	jobs = jobs[1:]
	job()
}
