// Package interp runs go/ssa on concrete values.
//
// It promises that a run which it completes is one that Go allows. It executes no code of the user's natively, and
// touches neither files nor the network. What it cannot know, such as the time, is an Unknown, which can be copied
// and computed with. A run is stuck where it would have to look into one, where it meets code that it cannot run,
// and where it passes its bounds on steps and memory.
//
// What Go leaves open is a choice, which Explore searches: the order of a map's entries, the schedule of goroutines,
// and what foreign functions return. A slice grows as one on the heap does in the gc runtime. A variable is read
// after the calls of its statement where the order is open, as the gc compiler has it.
//
// A type parameter without an argument is a defined type of its own, whose methods are foreign. Its underlying
// type is int, or the first that its constraint lists if that lists no integer.
package interp
