package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/reachvet/reachvet/internal/verdict"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// note records an assumption that is used at the present place, if that is in the package.
func (f *frame) note(kind verdict.AssumptionKind, text string) {
	a := verdict.Assumption{Kind: kind, Place: verdict.Place{Pos: f.pos, Text: text}}
	if f.own && f.pos.IsValid() && !slices.Contains(f.node.notes, a) {
		f.node.notes = append(f.node.notes, a)
	}
}

func (f *frame) noteUnknown(callee string) {
	f.note(verdict.UnknownCode, callee+" keeps the type invariants")
}

func (f *frame) noteTrust() {
	f.note(verdict.UnseenMethod, "the methods that this calls of errors, contexts, loggers and printed values leave nodes alone, if their packages import this one")
}

func (f *frame) noteLock() {
	f.note(verdict.Locking, "the lock guards what the function reads, and a contract speaks of the state under it")
}

func (f *frame) noteC(in *instance) {
	f.note(verdict.ForeignCode, "C."+in.fn.Name()[len("_Cfunc_"):]+" writes only through its arguments, and calls no Go code of another package")
}

// handOut notes that a value goes to code that is assumed not to break anything through it.
func (f *frame) handOut(verb string, v operand, rest string) {
	switch {
	case !f.own:
	case v.refs&edge != 0 && f.carriesEdges(v.typ):
		f.note(verdict.SharedStorage, verb+" a "+gotype.Short(v.typ)+" "+rest)
	case gotype.Is[*types.Pointer](v.typ) && v.refs&existing != 0:
		for _, l := range f.addresses(v.origin, gotype.Elem(v.typ)) {
			if l.kind != pointee && !f.IsAnnotated(l.value()) && f.isRead(l) {
				f.note(verdict.SharedStorage, verb+" a pointer to what an invariant reads")
			}
		}
	case v.refs&existing != 0:
		if p, ok := storagePlace(v.typ); ok && !f.isLikeEdges(v.typ) && f.isRead(f.at(map[Root]kind{Elements: elements, Entries: insertion}[p.Root], p.Type)) {
			f.note(verdict.SharedStorage, verb+" a "+gotype.Short(v.typ)+" that an invariant may read")
		}
	}
}

func (a *Analysis) isRead(l *location) bool {
	return slices.ContainsFunc(a.AllInvariants, func(inv *Invariant) bool {
		return slices.ContainsFunc(inv.Reads, func(r Read) bool { return a.hits(l, r.Place) })
	})
}

// Assumptions returns what the effects of one of the package's functions rest on, with those of its callees.
func (a *Analysis) Assumptions(fn *ssa.Function) (list []verdict.Assumption) {
	a.mu.Lock()
	defer a.mu.Unlock()
	root := &a.instance(fn, nil).entered
	a.summarize(root, nil)
	seen := map[*node]bool{root: true}
	for todo := []*node{root}; len(todo) > 0; todo = todo[1:] {
		for _, note := range todo[0].notes {
			if !slices.Contains(list, note) && (note.Kind != verdict.UnknownCode || len(root.relies) > 0) {
				list = append(list, note)
			}
		}
		for _, callee := range todo[0].callees {
			if !seen[callee] && callee == &callee.called && (a.IsOwn(callee.fn) || source.IsWrapper(callee.fn)) {
				seen[callee], todo = true, append(todo, callee)
			}
		}
	}
	return list
}
