package driver

import (
	"cmp"
	"context"
	"go/types"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/reachvet/reachvet/internal/config"
	"github.com/reachvet/reachvet/internal/verdict"
)

// A Run is one pass of the analyzer over a Program.
type Run struct {
	// Packages holds one result for each import path that was read from source, in their order.
	Packages []Package

	program     *Program
	newAnalyzer NewAnalyzer
	options     config.Options
	outcomes    map[*node]*outcome
}

// A Package is the analyzer's result, with the package's part in the run.
type Package struct {
	*verdict.Package
	Named bool // a pattern names it
	Own   bool // it is the user's, and not a dependency
}

// An outcome may be read once done is closed. It has no types if the package did not load.
type outcome struct {
	done   chan struct{}
	types  *types.Package
	fact   analysis.Fact
	result *verdict.Package
	err    error
}

// Check proves the named packages, and the user's own packages that they import. It sets the options'
// Context and Check. Beside an error, it returns what was found in the packages that did load.
func (p *Program) Check(ctx context.Context, newAnalyzer NewAnalyzer, options config.Options) (*Run, error) {
	return (&Run{program: p, newAnalyzer: newAnalyzer, options: options}).With(ctx, nil, options.Progress)
}

// With checks the program again as it would be with the overlay. Only packages that have an overlaid
// file or import one are read again.
func (r *Run) With(ctx context.Context, overlay Overlay, progress func(*types.Package, *verdict.Function)) (*Run, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s := &schedule{
		Run:     Run{program: r.program, newAnalyzer: r.newAnalyzer, options: r.options, outcomes: map[*node]*outcome{}},
		overlay: overlay,
		cpus:    make(chan struct{}, runtime.GOMAXPROCS(0)),
		abort:   cancel,
	}
	options := new(config.Options)
	s.analyzer = r.newAnalyzer(options)
	*options = r.options
	options.Context, options.Progress = ctx, progress
	options.Check = func(pkg *types.Package) bool {
		_, checked := s.checked.Load(pkg)
		return checked
	}

	for _, n := range s.plan(r.outcomes) {
		go s.visit(ctx, n)
	}
	var errs []error
	for _, n := range r.program.nodes {
		if o := s.outcomes[n]; o != nil {
			select {
			case <-o.done:
				errs = append(errs, o.err)
			case <-ctx.Done():
			}
		}
		if ctx.Err() != nil {
			return new(Run), context.Cause(ctx)
		}
	}
	s.collect()
	return &s.Run, joinDistinct(errs)
}

// A schedule is a Run under way.
type schedule struct {
	Run
	analyzer *analysis.Analyzer
	overlay  Overlay
	checked  sync.Map // of *types.Package
	cpus     chan struct{}
	abort    func(error)
}

// plan gives an outcome to each package that is checked or that such a one rests on, and returns
// those for which no earlier outcome will do.
func (s *schedule) plan(earlier map[*node]*outcome) (pending []*node) {
	var add func(n *node)
	add = func(n *node) {
		if !n.fromSource || s.outcomes[n] != nil {
			return
		}
		changed := slices.ContainsFunc(n.files(), func(name string) bool { return s.overlay[name] != nil })
		for _, imported := range s.imports(n) {
			add(imported)
			changed = changed || s.outcomes[imported] != earlier[imported]
		}
		if s.outcomes[n] = earlier[n]; changed || earlier[n] == nil {
			s.outcomes[n] = &outcome{done: make(chan struct{})}
			pending = append(pending, n)
		}
	}
	for _, n := range s.program.nodes {
		if n.check && len(n.files()) > 0 {
			add(n)
		}
	}
	return pending
}

func (s *schedule) imports(n *node) (nodes []*node) {
	for _, id := range n.Imports {
		if imported := s.program.byID[id]; imported != nil {
			nodes = append(nodes, imported)
		}
	}
	return nodes
}

func (s *schedule) typesOf(n *node) *types.Package {
	if n.Standard {
		return n.types
	}
	return s.outcomes[n].types
}

func (s *schedule) visit(ctx context.Context, n *node) {
	o := s.outcomes[n]
	defer close(o.done)
	facts := map[*types.Package]analysis.Fact{}
	for _, imported := range s.imports(n) {
		if theirs := s.outcomes[imported]; theirs != nil {
			if <-theirs.done; theirs.types == nil {
				return
			}
			facts[theirs.types] = theirs.fact
		}
	}
	s.cpus <- struct{}{}
	defer func() { <-s.cpus }()
	if ctx.Err() != nil {
		return
	}

	source := n.source
	if source == nil {
		unit := s.program.unit(n, s.typesOf)
		unit.overlay = s.overlay
		if source, o.err = unit.Load(s.program.Fset); o.err != nil {
			return
		}
	}
	if n.check {
		s.checked.Store(source.Types(), true)
	}
	var err error
	if o.result, o.fact, err = source.Analyze(s.analyzer, facts); err != nil {
		s.abort(err) // Z3 is missing or faulty, and every other package would only say so again
		return
	}
	o.types = source.Types()
	o.result.Dir, o.result.Dependency = n.Dir, !n.own()
}

func (s *schedule) collect() {
	index := map[string]int{}
	for _, n := range s.program.nodes {
		o := s.outcomes[n]
		if o == nil || o.result == nil {
			continue
		}
		pkg := Package{Package: o.result, Named: n.named, Own: n.own()}
		if i, seen := index[n.path()]; !seen {
			index[n.path()] = len(s.Packages)
			s.Packages = append(s.Packages, pkg)
		} else if n.check {
			s.Packages[i] = pkg
		}
	}
	slices.SortFunc(s.Packages, func(a, b Package) int { return cmp.Compare(a.Types.Path(), b.Types.Path()) })
}
