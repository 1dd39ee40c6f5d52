// Package differential tests the verifier against compiled Go, on random programs with random contracts.
//
// A grammar gives each program a body and a draft of a contract. Package oracle runs the body on all
// small heaps, and completes the draft to a contract that is true on them or only just false. The
// verifier must then prove none of the false ones and nearly all of the true ones, and each real run
// that it reports must happen.
package differential
