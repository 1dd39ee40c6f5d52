package real

import (
	"errors"
	"testing"

	"github.com/hmdsefi/gograph"
)

// The refutation of removeVertex is no artefact of its contract: the public API can
// use the edges that it leaves to put a cycle into a graph that promises to have none.
func TestRemovedVertexLetsInACycle(t *testing.T) {
	g := gograph.New[string](gograph.Acyclic())
	a, b := g.AddVertexByLabel("a"), g.AddVertexByLabel("b")
	if _, err := g.AddEdge(a, b); err != nil {
		t.Fatal(err)
	}
	if _, err := g.AddEdge(b, a); !errors.Is(err, gograph.ErrDAGCycle) {
		t.Fatalf("before the removal, AddEdge(b, a) = %v, want %v", err, gograph.ErrDAGCycle)
	}

	g.RemoveVertices(a)
	g.AddVertex(a)
	if _, err := g.AddEdge(b, a); err != nil {
		t.Fatalf("after the removal, AddEdge(b, a) = %v, want it accepted", err)
	}
	if !a.HasNeighbor(b) || !b.HasNeighbor(a) {
		t.Error("a and b do not form a cycle")
	}
}
