package embedded

import _ "embed"

//go:embed embedded.go
var text string

// expect: caught
//
//reach:edges next
//reach:invariant len(text) == 0
type Node struct{ next *Node }
