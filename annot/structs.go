package annot

import "go/types"

// structNotes is a Struct and the directives that it is made from.
type structNotes struct {
	*Struct
	own        *types.Named // the type, with its own type parameters as arguments
	directives []*directive
	slots      []writtenSlot
	graphSize  int // in an imported package, how many members its graph has in the source
}

func newStructNotes(name *types.TypeName) *structNotes {
	own := ownInstance(name)
	return &structNotes{Struct: &Struct{Name: name, Self: &Var{Name: "self", Type: types.NewPointer(own)}}, own: own}
}

func (r *reader) checkInvariants(s *structNotes) {
	r.out.Structs = append(r.out.Structs, s.Struct)
	e := env{typeParams: map[string]types.Type{}, oneState: "a type invariant", clues: [][]types.Type{{s.own}}}
	e.bind(s.Self, innermost)
	for param := range s.own.TypeParams().TypeParams() {
		e.typeParams[param.Obj().Name()] = param
	}
	for _, d := range s.directives {
		if d.word == "invariant" && !r.attempt(d, func() { s.Invariants = append(s.Invariants, r.clause(d, e)) }) {
			s.Invalid = true
		}
	}
}
