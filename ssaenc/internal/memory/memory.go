package memory

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/ssaenc/internal/effects"
	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
	"github.com/reachvet/reachvet/ssaenc/internal/source"
)

// The heap is split by type and field, since a Go pointer of one type cannot reach another's fields.
//
// A root is a kind of thing that is allocated whole, and a place is one field of a root, nested
// structs flattened. A node, an array, and a struct that contracts quantify over are objects: where
// one lies inside something else, that holds a pointer to it which never changes. A pointer to an
// object is thus one term. Any other pointer may be to any place of its type, its homes.

type rootKind int

const (
	ObjectRoot  rootKind = iota // a variable that was allocated on its own, or an object
	ElementRoot                 // the elements of an array
	MapRoot
	GlobalRoot
)

type RootID struct {
	Kind   rootKind
	Typ    types.Type // of the variable, the elements or the map
	Global *types.Var // compared by name: a contract may have a stand-in for it
}

type Root struct {
	RootID
	Sort *logic.Sort // nil for a package variable
	// Family lists the types whose objects share the sort, because edges join them in one graph.
	Family *family
	Places map[string]*Place
}

type PlaceID struct {
	RootID
	Path []int
}

type Place struct {
	Root *Root
	path []int
	Typ  types.Type
	Cell *heap.Cell
	// Inner marks the place of an object, whose cell holds the pointer to it.
	Inner bool
	Keys  []effects.Key
}

// Knowledge is what the last attempt at lowering a function found it to use. Forgetting, allocating
// and laying out pointers need all of it from the start, so lowering is repeated until it stops growing.
type Knowledge struct {
	Roots         []RootID
	places, Homes []PlaceID
	objects       []types.Type // the structs that are quantified over
	boxed         []types.Type // the node types whose pointers are put in interfaces
	Lends         bool         // some goroutine is given a footprint
	Executed      int          // counts the instructions of all attempts
	Grew          bool
}

func (r RootID) is(o RootID) bool {
	return r.Kind == o.Kind && r.name() == o.name() && types.Identical(r.Typ, o.Typ)
}

func (r RootID) name() string {
	if r.Global == nil {
		return ""
	}
	return gotype.ObjectName(r.Global)
}

func (p PlaceID) Is(o PlaceID) bool { return p.RootID.is(o.RootID) && slices.Equal(p.Path, o.Path) }

func Learn[T any](k *Knowledge, list *[]T, item T, same func(T) bool) {
	if !slices.ContainsFunc(*list, same) {
		*list, k.Grew = append(*list, item), true
	}
}

// memory is the heap model of one attempt.
type memory struct {
	*effects.Analysis
	Prog *heap.Program
	// Known stays as it was when the attempt began; learned grows.
	Known   Knowledge
	Learned *Knowledge

	Roots     []*Root
	byType    [3]typeutil.Map
	Globals   map[string]*Root
	Places    []*Place
	cellPlace map[*heap.Cell]*Place
	shapes    typeutil.Map
	opaque    typeutil.Map
	twinOf    map[string]types.Type
	Tags      []types.Type // the dynamic types of interfaces; the tag is the index plus one
	Literals  []string     // the string constants, by element
	families  []*family
}

func newMemory(p *effects.Analysis, name string, k *Knowledge) *memory {
	k.Grew = false
	m := &memory{
		Analysis: p, Prog: heap.NewProgram(name), Known: *k, Learned: k, Literals: []string{""},
		Globals: map[string]*Root{}, cellPlace: map[*heap.Cell]*Place{}, twinOf: map[string]types.Type{},
	}
	for _, id := range m.Known.Roots {
		m.root(id)
	}
	for _, id := range m.Known.places {
		m.Place(m.root(id.RootID), id.Path)
	}
	return m
}

// Canonical returns the one type that stands for t and all that pointers to it convert to.
func (m *memory) Canonical(t types.Type) types.Type {
	t = gotype.StoredAs(t)
	if !gotype.Is[*types.Struct](t) || len(m.Twins) == 0 {
		return t
	}
	names := m.TwinsOf(t)
	if len(names) == 1 {
		return t
	}
	first := slices.Min(names)
	if m.twinOf[first] == nil {
		m.twinOf[first] = t
		for _, s := range m.StructList {
			if slices.Contains(names, gotype.ObjectName(s.Name)) {
				if gotype.Named(s.Name.Type()).TypeParams() != nil || m.twinOf[first] != t && m.Structs[gotype.Origin(m.twinOf[first])] != nil {
					source.Refuse("a conversion between pointers to %s and to a generic or annotated type", s.Name.Name())
				}
				m.twinOf[first] = s.Name.Type()
			}
		}
	}
	if !types.IdenticalIgnoreTags(gotype.Under(t), gotype.Under(m.twinOf[first])) {
		source.Refuse("conversions between pointers to %s and to structs of other shapes", gotype.Short(t))
	}
	return m.twinOf[first]
}

// IsObject reports whether every t is an object.
func (m *memory) IsObject(t types.Type) bool {
	if gotype.Is[*types.Array](t) {
		return true
	}
	if !gotype.Is[*types.Struct](t) || gotype.IsTypeParam(t) {
		return false
	}
	t = m.Canonical(t)
	return m.Structs[gotype.Origin(t)] != nil || m.IsSecond(t) || slices.ContainsFunc(m.Known.objects, gotype.Identical(t))
}

// requireObject makes t an object from the next attempt on.
func (m *memory) requireObject(t types.Type) {
	if k := m.Learned; !m.IsObject(t) {
		Learn(k, &k.objects, m.Canonical(t), gotype.Identical(m.Canonical(t)))
		k.places, k.Homes = nil, nil
		panic(Restart{})
	}
}

// Restart is the panic that gives up an attempt early.
type Restart struct{}

// Pointee returns the root of a variable of type t that was allocated on its own.
func (m *memory) Pointee(t types.Type) *Root {
	if a, ok := gotype.Under(t).(*types.Array); ok {
		return m.elements(a.Elem())
	}
	return m.root(RootID{Kind: ObjectRoot, Typ: m.Canonical(t)})
}

func (m *memory) elements(t types.Type) *Root {
	return m.root(RootID{Kind: ElementRoot, Typ: types.Unalias(t)})
}

func (m *memory) Entries(t types.Type) *Root {
	return m.root(RootID{Kind: MapRoot, Typ: gotype.Under(t)})
}

func (m *memory) Global(v *types.Var) *Root {
	return m.root(RootID{Kind: GlobalRoot, Typ: v.Type(), Global: v})
}

func (m *memory) root(id RootID) *Root {
	r := m.Globals[id.name()]
	if id.Global == nil {
		r, _ = m.byType[id.Kind].At(id.Typ).(*Root)
	}
	if r != nil {
		return r
	}
	r = &Root{RootID: id, Places: map[string]*Place{}}
	Learn(m.Learned, &m.Learned.Roots, id, id.is)
	m.Roots = append(m.Roots, r)
	switch id.Kind {
	case GlobalRoot:
		m.Globals[id.name()] = r
		return r
	case ObjectRoot:
		m.byType[id.Kind].Set(id.Typ, r)
		r.Family = m.familyOf(id.Typ)
		r.Sort = r.Family.Sort
	case ElementRoot:
		r.Sort = m.Prog.Sig.Sort("[]" + gotype.Short(id.Typ))
	case MapRoot:
		r.Sort = m.Prog.Sig.Sort(gotype.Short(id.Typ))
	}
	m.byType[id.Kind].Set(id.Typ, r)
	m.Prog.AliveCell(r.Sort)
	return r
}

// Key names every variable of the root.
func (r *Root) Key() effects.Key {
	switch r.Kind {
	case ElementRoot:
		return effects.ElementKey(r.Typ)
	case MapRoot:
		return effects.MapKey(r.Typ)
	case GlobalRoot:
		return effects.GlobalKey(r.Global)
	default:
		return effects.VariableKey(r.Typ)
	}
}

// IsInner reports whether what lies at path in r is an object of its own.
func (m *memory) IsInner(r *Root, path []int) bool {
	return (len(path) > 0 || r.Kind != ObjectRoot) && m.IsObject(gotype.FieldType(r.Typ, path))
}

// LeafPaths calls yield with the path of each place at or under path in r.
func (m *memory) LeafPaths(r *Root, path []int, yield func([]int)) {
	s, ok := gotype.Under(gotype.FieldType(r.Typ, path)).(*types.Struct)
	if !ok || m.IsInner(r, path) {
		yield(path)
		return
	}
	for i := range s.NumFields() {
		m.LeafPaths(r, append(slices.Clip(path), i), yield)
	}
}

// KnownPlace returns the place at path in r if the function uses it, else nil.
func (r *Root) KnownPlace(path []int) *Place { return r.Places[fmt.Sprint(path)] }

func (m *memory) Place(r *Root, path []int) *Place {
	if p := r.KnownPlace(path); p != nil {
		return p
	}
	id := PlaceID{r.RootID, path}
	Learn(m.Learned, &m.Learned.places, id, id.Is)
	p := &Place{Root: r, path: path, Typ: gotype.FieldType(r.Typ, path), Keys: m.Aliases(r.Key(), r.Typ)}
	name, foreign := gotype.Short(r.Typ), r.Global != nil && !m.AwareOf(r.Global.Pkg())
	if r.Global != nil {
		name = r.Global.Name()
	}
	for i := range len(path) + 1 {
		t := gotype.FieldType(r.Typ, path[:i])
		if r.Kind != MapRoot {
			p.Keys = append(p.Keys, m.Aliases(effects.VariableKey(t), t)...)
		}
		if i < len(path) {
			name = gotype.Under(t).(*types.Struct).Field(path[i]).Name()
			p.Keys = append(p.Keys, m.Aliases(effects.FieldKey(t, path[i]), t)...)
		}
	}
	if foreign || r.Kind == ObjectRoot && gotype.Named(r.Typ) != nil && !m.IsAware(r.Typ) {
		p.Keys = append(p.Keys, effects.ForeignKey)
	}
	args, shape := m.cellShape(p)
	p.Cell = m.Prog.NewCell(name, args, shape)
	r.Places[fmt.Sprint(path)], m.Places, m.cellPlace[p.Cell] = p, append(m.Places, p), p
	return p
}

func (m *memory) cellShape(p *Place) (args []*logic.Sort, shape heap.Shape) {
	switch r := p.Root; r.Kind {
	case MapRoot:
		args = append([]*logic.Sort{r.Sort}, SortsOf(m.Shape(r.Typ.(*types.Map).Key()))...)
		return args, concat([]string{" has", ""}, m.Shape(types.Typ[types.Bool]), m.Shape(gotype.Elem(r.Typ)))
	case ElementRoot:
		args = []*logic.Sort{r.Sort, logic.Int}
	case ObjectRoot:
		args = []*logic.Sort{r.Sort}
	case GlobalRoot:
	}
	if p.Inner = m.IsInner(p.Root, p.path); !p.Inner {
		return args, m.Shape(p.Typ)
	}
	shape = m.Shape(types.NewPointer(p.Typ))
	shape.Leaves = []heap.Leaf{{Sort: shape.Leaves[0].Sort, Storage: gotype.Is[*types.Array](p.Typ)}}
	return args, shape
}

// homes returns where a pointer to t, which is no object, may point: first a variable of its own.
func (m *memory) homes(t types.Type) []PlaceID {
	t = m.Canonical(t)
	own := PlaceID{RootID: RootID{Kind: ObjectRoot, Typ: t}}
	homes := []PlaceID{own}
	for _, p := range append(slices.Clip(m.Known.places), m.Known.Homes...) {
		for i := range len(p.Path) + 1 {
			home := PlaceID{p.RootID, p.Path[:i]}
			if p.Kind != MapRoot && types.Identical(m.Canonical(gotype.FieldType(p.Typ, home.Path)), t) && !slices.ContainsFunc(homes, home.Is) {
				homes = append(homes, home)
			}
		}
	}
	return homes
}

// overlaps reports whether p and q, places of different roots, are one for some type arguments.
func (m *memory) overlaps(p, q *Place) bool {
	within := func(box, p *Place) bool {
		for i := range len(p.path) + 1 {
			if box.Root.Kind == ObjectRoot && p.Root.Kind != MapRoot && !m.IsObject(box.Root.Typ) &&
				gotype.MayCoincide(box.Root.Typ, gotype.StoredAs(gotype.FieldType(p.Root.Typ, p.path[:i]))) && !types.Identical(box.Root.Typ, m.Canonical(gotype.FieldType(p.Root.Typ, p.path[:i]))) {
				return true
			}
		}
		return false
	}
	if p.Root == q.Root || q.Inner || !gotype.Mentions(p.Root.Typ, gotype.IsTypeParam) && !gotype.Mentions(q.Root.Typ, gotype.IsTypeParam) {
		return false
	}
	sameKind := p.Root.Kind == q.Root.Kind && p.Root.Global == nil && gotype.MayCoincide(p.Root.Typ, q.Root.Typ)
	return sameKind && (slices.Equal(p.path, q.path) || gotype.IsTypeParam(p.Root.Typ) || gotype.IsTypeParam(q.Root.Typ)) || within(p, q) || within(q, p)
}
