package ssaenc

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/reachvet/reachvet/internal/heap"
	"github.com/reachvet/reachvet/internal/logic"
)

// The heap is split by type and field, since a Go pointer of one type cannot reach another's fields.
//
// A root is a kind of thing that is allocated whole, and a place is one field of a root, nested
// structs flattened. A node, an array, and a struct that contracts quantify over are objects: where
// one lies inside something else, that holds a pointer to it which never changes. A pointer to an
// object is thus one term. Any other pointer may be to any place of its type, its homes.

type rootKind int

const (
	objectRoot  rootKind = iota // a variable that was allocated on its own, or an object
	elementRoot                 // the elements of an array
	mapRoot
	globalRoot
)

type rootID struct {
	kind   rootKind
	typ    types.Type // of the variable, the elements or the map
	global *types.Var // compared by name: a contract may have a stand-in for it
}

type root struct {
	rootID
	sort *logic.Sort // nil for a package variable
	// family lists the types whose objects share the sort, because edges join them in one graph.
	family *family
	places map[string]*place
}

type placeID struct {
	rootID
	path []int
}

type place struct {
	root *root
	path []int
	typ  types.Type
	cell *heap.Cell
	// inner marks the place of an object, whose cell holds the pointer to it.
	inner bool
	keys  []Key
}

// knowledge is what the last attempt at lowering a function found it to use. Forgetting, allocating
// and laying out pointers need all of it from the start, so lowering is repeated until it stops growing.
type knowledge struct {
	roots         []rootID
	places, homes []placeID
	objects       []types.Type // the structs that are quantified over
	boxed         []types.Type // the node types whose pointers are put in interfaces
	lends         bool         // some goroutine is given a footprint
	executed      int          // counts the instructions of all attempts
	grew          bool
}

func (r rootID) is(o rootID) bool {
	return r.kind == o.kind && r.name() == o.name() && types.Identical(r.typ, o.typ)
}

func (r rootID) name() string {
	if r.global == nil {
		return ""
	}
	return objectName(r.global)
}

func (p placeID) is(o placeID) bool { return p.rootID.is(o.rootID) && slices.Equal(p.path, o.path) }

func learn[T any](k *knowledge, list *[]T, item T, same func(T) bool) {
	if !slices.ContainsFunc(*list, same) {
		*list, k.grew = append(*list, item), true
	}
}

func identical(t types.Type) func(types.Type) bool {
	return func(u types.Type) bool { return types.Identical(t, u) }
}

// memory is the heap model of one attempt.
type memory struct {
	*Package
	prog *heap.Program
	// known stays as it was when the attempt began; learned grows.
	known   knowledge
	learned *knowledge

	roots     []*root
	byType    [3]typeutil.Map
	globals   map[string]*root
	places    []*place
	cellPlace map[*heap.Cell]*place
	shapes    typeutil.Map
	opaque    typeutil.Map
	twinOf    map[string]types.Type
	tags      []types.Type // the dynamic types of interfaces; the tag is the index plus one
	literals  []string     // the string constants, by element
	families  []*family
}

func newMemory(p *Package, name string, k *knowledge) *memory {
	k.grew = false
	m := &memory{
		Package: p, prog: heap.NewProgram(name), known: *k, learned: k, literals: []string{""},
		globals: map[string]*root{}, cellPlace: map[*heap.Cell]*place{}, twinOf: map[string]types.Type{},
	}
	for _, id := range m.known.roots {
		m.root(id)
	}
	for _, id := range m.known.places {
		m.place(m.root(id.rootID), id.path)
	}
	return m
}

// canonical returns the one type that stands for t and all that pointers to it convert to.
func (m *memory) canonical(t types.Type) types.Type {
	t = storedAs(t)
	if !is[*types.Struct](t) || len(m.twins) == 0 {
		return t
	}
	names := m.twinsOf(t)
	if len(names) == 1 {
		return t
	}
	first := slices.Min(names)
	if m.twinOf[first] == nil {
		m.twinOf[first] = t
		for _, s := range m.structList {
			if slices.Contains(names, objectName(s.Name)) {
				if named(s.Name.Type()).TypeParams() != nil || m.twinOf[first] != t && m.structs[origin(m.twinOf[first])] != nil {
					refuse("a conversion between pointers to %s and to a generic or annotated type", s.Name.Name())
				}
				m.twinOf[first] = s.Name.Type()
			}
		}
	}
	if !types.IdenticalIgnoreTags(under(t), under(m.twinOf[first])) {
		refuse("conversions between pointers to %s and to structs of other shapes", short(t))
	}
	return m.twinOf[first]
}

// isObject reports whether every t is an object.
func (m *memory) isObject(t types.Type) bool {
	if is[*types.Array](t) {
		return true
	}
	if !is[*types.Struct](t) || isTypeParam(t) {
		return false
	}
	t = m.canonical(t)
	return m.structs[origin(t)] != nil || m.isSecond(t) || slices.ContainsFunc(m.known.objects, identical(t))
}

// requireObject makes t an object from the next attempt on.
func (m *memory) requireObject(t types.Type) {
	if k := m.learned; !m.isObject(t) {
		learn(k, &k.objects, m.canonical(t), identical(m.canonical(t)))
		k.places, k.homes = nil, nil
		panic(restart{})
	}
}

// restart is the panic that gives up an attempt early.
type restart struct{}

// pointee returns the root of a variable of type t that was allocated on its own.
func (m *memory) pointee(t types.Type) *root {
	if a, ok := under(t).(*types.Array); ok {
		return m.elements(a.Elem())
	}
	return m.root(rootID{kind: objectRoot, typ: m.canonical(t)})
}

func (m *memory) elements(t types.Type) *root {
	return m.root(rootID{kind: elementRoot, typ: types.Unalias(t)})
}

func (m *memory) entries(t types.Type) *root { return m.root(rootID{kind: mapRoot, typ: under(t)}) }

func (m *memory) global(v *types.Var) *root {
	return m.root(rootID{kind: globalRoot, typ: v.Type(), global: v})
}

func (m *memory) root(id rootID) *root {
	r := m.globals[id.name()]
	if id.global == nil {
		r, _ = m.byType[id.kind].At(id.typ).(*root)
	}
	if r != nil {
		return r
	}
	r = &root{rootID: id, places: map[string]*place{}}
	learn(m.learned, &m.learned.roots, id, id.is)
	m.roots = append(m.roots, r)
	switch id.kind {
	case globalRoot:
		m.globals[id.name()] = r
		return r
	case objectRoot:
		m.byType[id.kind].Set(id.typ, r)
		r.family = m.familyOf(id.typ)
		r.sort = r.family.sort
	case elementRoot:
		r.sort = m.prog.Sig.Sort("[]" + short(id.typ))
	case mapRoot:
		r.sort = m.prog.Sig.Sort(short(id.typ))
	}
	m.byType[id.kind].Set(id.typ, r)
	m.prog.AliveCell(r.sort)
	return r
}

// key names every variable of the root.
func (r *root) key() Key {
	switch r.kind {
	case elementRoot:
		return elementKey(r.typ)
	case mapRoot:
		return mapKey(r.typ)
	case globalRoot:
		return globalKey(r.global)
	default:
		return variableKey(r.typ)
	}
}

// isInner reports whether what lies at path in r is an object of its own.
func (m *memory) isInner(r *root, path []int) bool {
	return (len(path) > 0 || r.kind != objectRoot) && m.isObject(fieldType(r.typ, path))
}

// leafPaths calls yield with the path of each place at or under path in r.
func (m *memory) leafPaths(r *root, path []int, yield func([]int)) {
	s, ok := under(fieldType(r.typ, path)).(*types.Struct)
	if !ok || m.isInner(r, path) {
		yield(path)
		return
	}
	for i := range s.NumFields() {
		m.leafPaths(r, append(slices.Clip(path), i), yield)
	}
}

// knownPlace returns the place at path in r if the function uses it, else nil.
func (r *root) knownPlace(path []int) *place { return r.places[fmt.Sprint(path)] }

func (m *memory) place(r *root, path []int) *place {
	if p := r.knownPlace(path); p != nil {
		return p
	}
	id := placeID{r.rootID, path}
	learn(m.learned, &m.learned.places, id, id.is)
	p := &place{root: r, path: path, typ: fieldType(r.typ, path), keys: m.aliases(r.key(), r.typ)}
	name, foreign := short(r.typ), r.global != nil && !m.awareOf(r.global.Pkg())
	if r.global != nil {
		name = r.global.Name()
	}
	for i := range len(path) + 1 {
		t := fieldType(r.typ, path[:i])
		if r.kind != mapRoot {
			p.keys = append(p.keys, m.aliases(variableKey(t), t)...)
		}
		if i < len(path) {
			name = under(t).(*types.Struct).Field(path[i]).Name()
			p.keys = append(p.keys, m.aliases(fieldKey(t, path[i]), t)...)
		}
	}
	if foreign || r.kind == objectRoot && named(r.typ) != nil && !m.isAware(r.typ) {
		p.keys = append(p.keys, foreignKey)
	}
	args, shape := m.cellShape(p)
	p.cell = m.prog.NewCell(name, args, shape)
	r.places[fmt.Sprint(path)], m.places, m.cellPlace[p.cell] = p, append(m.places, p), p
	return p
}

func (m *memory) cellShape(p *place) (args []*logic.Sort, shape heap.Shape) {
	switch r := p.root; r.kind {
	case mapRoot:
		args = append([]*logic.Sort{r.sort}, sortsOf(m.shape(r.typ.(*types.Map).Key()))...)
		return args, concat([]string{" has", ""}, m.shape(types.Typ[types.Bool]), m.shape(elem(r.typ)))
	case elementRoot:
		args = []*logic.Sort{r.sort, logic.Int}
	case objectRoot:
		args = []*logic.Sort{r.sort}
	case globalRoot:
	}
	if p.inner = m.isInner(p.root, p.path); !p.inner {
		return args, m.shape(p.typ)
	}
	shape = m.shape(types.NewPointer(p.typ))
	shape.Leaves = []heap.Leaf{{Sort: shape.Leaves[0].Sort, Storage: is[*types.Array](p.typ)}}
	return args, shape
}

// homes returns where a pointer to t, which is no object, may point: first a variable of its own.
func (m *memory) homes(t types.Type) []placeID {
	t = m.canonical(t)
	own := placeID{rootID: rootID{kind: objectRoot, typ: t}}
	homes := []placeID{own}
	for _, p := range append(slices.Clip(m.known.places), m.known.homes...) {
		for i := range len(p.path) + 1 {
			home := placeID{p.rootID, p.path[:i]}
			if p.kind != mapRoot && types.Identical(m.canonical(fieldType(p.typ, home.path)), t) && !slices.ContainsFunc(homes, home.is) {
				homes = append(homes, home)
			}
		}
	}
	return homes
}

// overlaps reports whether p and q, places of different roots, are one for some type arguments.
func (m *memory) overlaps(p, q *place) bool {
	within := func(box, p *place) bool {
		for i := range len(p.path) + 1 {
			if box.root.kind == objectRoot && p.root.kind != mapRoot && !m.isObject(box.root.typ) &&
				mayCoincide(box.root.typ, storedAs(fieldType(p.root.typ, p.path[:i]))) && !types.Identical(box.root.typ, m.canonical(fieldType(p.root.typ, p.path[:i]))) {
				return true
			}
		}
		return false
	}
	if p.root == q.root || q.inner || !mentions(p.root.typ, isTypeParam) && !mentions(q.root.typ, isTypeParam) {
		return false
	}
	sameKind := p.root.kind == q.root.kind && p.root.global == nil && mayCoincide(p.root.typ, q.root.typ)
	return sameKind && (slices.Equal(p.path, q.path) || isTypeParam(p.root.typ) || isTypeParam(q.root.typ)) || within(p, q) || within(q, p)
}
