// Package snippets tests the Go blocks of the README and of the pages in docs.
//
// Each block that is tagged "go" is a whole file, and becomes a package of its own. A function
// that must fail says so with a line such as "expect: refuted" in its doc comment; every other
// function that is checked must be proved. Fragments are tagged "text".
package snippets
