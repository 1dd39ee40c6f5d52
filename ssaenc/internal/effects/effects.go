package effects

import (
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/reachvet/reachvet/ssaenc/internal/gotype"
)

// A Key names a part of the heap in every package alike. A "?" in it stands for any text from there on.
type Key string

func FieldKey(owner types.Type, index int) Key {
	return Key("field " + gotype.Erased(gotype.StoredAs(owner)) + " " + gotype.Under(owner).(*types.Struct).Field(index).Name())
}

// VariableKey names all that a pointer to t may point to.
func VariableKey(t types.Type) Key {
	if a, ok := gotype.Under(t).(*types.Array); ok {
		return ElementKey(a.Elem())
	}
	return Key("variable " + gotype.Erased(gotype.StoredAs(t)) + " ")
}

func ElementKey(t types.Type) Key { return Key("element " + gotype.Erased(t) + " ") }
func MapKey(t types.Type) Key     { return Key("entry " + gotype.Erased(gotype.Under(t)) + " ") }
func GlobalKey(v *types.Var) Key  { return Key("global " + gotype.ObjectName(v)) }

// HolderKey names every place that holds a slice or map of type t.
func HolderKey(t types.Type) Key { return Key("holder " + gotype.Erased(gotype.Under(t)) + " ") }

// RemovalKey stands for taking entries out of a map of type t, and insertionKey for putting them in.
func RemovalKey(t types.Type) Key   { return "removal " + MapKey(t) }
func InsertionKey(t types.Type) Key { return "insertion " + MapKey(t) }

// ForeignKey names the fields and variables of the packages that know of no directive.
const ForeignKey Key = "foreign"

func (k Key) Matches(other Key) bool {
	a, _, aWild := strings.Cut(string(k), "?")
	b, _, bWild := strings.Cut(string(other), "?")
	return k == other || aWild && strings.HasPrefix(b, a) || bWild && strings.HasPrefix(a, b)
}

// Keys is a sorted set.
type Keys []Key

func (ks *Keys) Add(more ...Key) (grew bool) {
	for _, k := range more {
		if i, found := slices.BinarySearch(*ks, k); !found {
			*ks, grew = slices.Insert(*ks, i, k), true
		}
	}
	return grew
}

func (ks Keys) Meet(others ...Key) bool {
	wild := func(k Key) bool { return strings.IndexByte(string(k), '?') >= 0 }
	if slices.ContainsFunc(others, wild) || slices.ContainsFunc(ks, wild) {
		return slices.ContainsFunc(ks, func(k Key) bool { return slices.ContainsFunc(others, k.Matches) })
	}
	return slices.ContainsFunc(others, func(k Key) bool { _, found := slices.BinarySearch(ks, k); return found })
}

// Traits are what a function may do besides reading, writing and allocating.
type Traits uint

// The traits.
const (
	// CallsUnknown: it runs code that is not known. If that writes nodes, it keeps their invariants.
	CallsUnknown Traits = 1 << iota
	// BypassesTypes: it may write anything, by unsafe or reflect.
	BypassesTypes
	// Spawns: it starts a goroutine that may write at any time. lends: one with a footprint, and does not wait for it.
	Spawns
	Lends
	recovers
	// Obliges: it has, or calls what has, an assertion or a precondition.
	Obliges
	// assignsCaptured: it assigns to a variable of an enclosing function.
	assignsCaptured
	// Rewires: it may write edge storage, or an edge field that has some. shares: it may give such storage a second holder.
	Rewires
	Shares
)

// Effects bound what a function, with all that it calls, can do.
type Effects struct {
	// Writes covers objects that may have existed before the call, Inits only those that it allocates.
	Writes, Inits, Allocs Keys
	// Touches holds the variableKey of each node type whose fields it may read or write.
	Touches Keys
	// Locks names the mutexes that it takes or releases.
	Locks Keys
	// Relies names the types whose invariants it takes to hold when it is entered, and keeps.
	Relies Keys
	Traits Traits
}

func (e *Effects) Has(t Traits) bool { return e.Traits&t != 0 }

func (e *Effects) Add(o *Effects) bool {
	grew := e.Traits|o.Traits != e.Traits
	e.Traits |= o.Traits
	for _, more := range []bool{e.Writes.Add(o.Writes...), e.Inits.Add(o.Inits...), e.Allocs.Add(o.Allocs...), e.Touches.Add(o.Touches...), e.Locks.Add(o.Locks...), e.Relies.Add(o.Relies...)} {
		grew = grew || more
	}
	return grew
}

// Harmless reports whether the caller can tell that the function ran only from its results.
func (e *Effects) Harmless() bool { return len(e.Writes)+len(e.Locks) == 0 && e.Traits == 0 }

// A Summary is what importers need to know of a package besides its contracts.
type Summary struct {
	Path string
	// Aware reports that the package has directives, or imports one that has.
	Aware bool
	Funcs []FuncEffects
	// Twins pairs the struct types between whose pointers the package converts.
	Twins [][2]string
	// Errors names the variables that keep an error from errors.New or fmt.Errorf.
	Errors []string
	// Formatting is what the package's String, Error and Format methods can do.
	Formatting Effects
}

// FuncEffects are the Effects of an exported function, or of a method.
type FuncEffects struct {
	Name string
	Effects
}

func sortedFuncs(funcs map[string]*Effects) (list []FuncEffects) {
	for _, name := range slices.Sorted(maps.Keys(funcs)) {
		list = append(list, FuncEffects{name, *funcs[name]})
	}
	return list
}

func (s *Summary) lookup(fn *types.Func) *Effects {
	i, found := slices.BinarySearchFunc(s.Funcs, gotype.FuncName(fn), func(f FuncEffects, name string) int { return strings.Compare(f.Name, name) })
	if !found {
		return nil
	}
	return &s.Funcs[i].Effects
}
