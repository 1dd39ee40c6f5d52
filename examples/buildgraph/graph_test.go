package buildgraph_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/reachvet/reachvet/examples/buildgraph"
)

// diamond returns a graph in which app needs db and web, which both need log.
func diamond(t *testing.T) *buildgraph.Graph {
	t.Helper()
	g := buildgraph.New()
	err := errors.Join(
		g.Add("app"), g.Add("db"), g.Add("log"), g.Add("web"),
		g.Depend("app", "web"), g.Depend("app", "db"), g.Depend("web", "log"), g.Depend("db", "log"),
	)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestOrder(t *testing.T) {
	g := diamond(t)
	if got, want := g.Order(), []string{"log", "web", "db", "app"}; !slices.Equal(got, want) {
		t.Errorf("Order() = %v, want %v", got, want)
	}
	g.Remove("log")
	if got, want := g.Order(), []string{"web", "db", "app"}; !slices.Equal(got, want) {
		t.Errorf("without log, Order() = %v, want %v", got, want)
	}
}

func TestDepend(t *testing.T) {
	for _, c := range []struct {
		name, dep string
		want      error
	}{
		{"db", "web", nil},
		{"app", "db", nil},
		{"app", "app", buildgraph.ErrCycle},
		{"web", "app", buildgraph.ErrCycle},
		{"log", "app", buildgraph.ErrCycle},
		{"app", "cache", buildgraph.ErrUnknown},
	} {
		if err := diamond(t).Depend(c.name, c.dep); !errors.Is(err, c.want) {
			t.Errorf("Depend(%q, %q) = %v, want %v", c.name, c.dep, err, c.want)
		}
	}
}

func TestUndependAllowsTheReverse(t *testing.T) {
	g := diamond(t)
	g.Undepend("web", "log")
	if err := g.Depend("log", "web"); err != nil {
		t.Error(err)
	}
}

func TestAddTwice(t *testing.T) {
	if err := diamond(t).Add("db"); !errors.Is(err, buildgraph.ErrExists) {
		t.Errorf("Add(db) = %v, want %v", err, buildgraph.ErrExists)
	}
}
