// Package memory holds Go's variables, objects, arrays and maps as the cells of a heap program, and its values as terms.
//
// It promises that each read, write and allocation of Go is one of the steps that it emits, for any type arguments
// and however pointers alias. A value that it cannot model is unknown, and a write that it cannot place makes it
// forget all that the write may hit. It keeps track of which slice or map each edge field owns, and it counts the
// work of lowering against the limits.
package memory
