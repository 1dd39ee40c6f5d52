// Package app is correct, given the contracts of package chain.
package app

import (
	"fmt"

	"example.com/m/chain"
)

//reach:requires a != nil && b != nil && !path(b, a)
//reach:preserves acyclic()
func Join(a, b *chain.Node) {
	fmt.Println("joining")
	chain.Link(a, b)
}
