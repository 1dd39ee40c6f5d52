package ssaenc

import (
	"fmt"
	"go/constant"
	"go/types"
	"math"
	"math/big"
	"slices"

	"github.com/reachvet/reachvet/internal/logic"
	"github.com/reachvet/reachvet/internal/verdict"
)

// maxShown bounds the elements of an array that a counterexample has.
const maxShown = 256

func (s *scene) small(t term) int { return int(min(max(s.model.Value(t), 0), maxShown)) }

// contents returns what is in an object.
func (s *scene) contents(o *object) verdict.Value {
	switch r := o.root; r.kind {
	case elementRoot:
		elements := make(verdict.Array, s.lengths[o])
		for i := range elements {
			elements[i] = s.stored(s.elementAt(r.typ, o.term(), logic.N(i)), r.typ, "")
		}
		return elements
	case mapRoot:
		return s.entriesIn(o)
	default:
		return s.stored(address{root: r, args: []term{o.term()}}, r.typ, o.name)
	}
}

func (s *scene) entriesIn(o *object) (entries verdict.Map) {
	t := o.root.typ.(*types.Map)
	if o.root.knownPlace(nil) == nil {
		return nil
	}
	key := logic.NewVars(s.entriesOf(t).cell.Args[1:])
	has, _ := s.entryAt(s.state, t, o.term(), key)
	for _, leaves := range s.model.Solutions(key, has) {
		_, v := s.entryAt(s.state, t, o.term(), leaves)
		entries = append(entries, verdict.Entry{Key: s.value(s.assemble(t.Key(), leaves), t.Key(), ""), Value: s.value(v, t.Elem(), "")})
	}
	return entries
}

// stored returns the t at a, called name. What the function does not use is zero.
func (s *scene) stored(a address, t types.Type, name string) verdict.Value {
	if fields, ok := under(t).(*types.Struct); ok && !s.isInner(a.root, a.path) {
		v := make(verdict.Struct, fields.NumFields())
		for i := range v {
			field := ""
			if name != "" {
				field = name + "." + fields.Field(i).Name()
			}
			v[i] = s.stored(a.field(i), fields.Field(i).Type(), field)
		}
		return v
	}
	p := a.root.knownPlace(a.path)
	if p == nil {
		return nil
	}
	leaves := s.state.Read(p.cell, a.args...)
	if !p.inner {
		if a.root.kind != globalRoot {
			name = "" // a field may point elsewhere later, and its name would mislead
		}
		return s.value(s.assemble(t, leaves), t, name)
	}
	inner := s.object(leaves[0].Sort, s.model.Value(leaves[0]))
	if inner == nil || !s.model.Holds(s.state.Alive(leaves[0])) {
		return nil
	}
	if array, ok := under(t).(*types.Array); ok {
		s.lengths[inner] = int(min(array.Len(), maxShown))
	}
	s.name(inner, name)
	inner.nested = true
	return verdict.Inner{Object: inner.id}
}

// value returns v, of type t. An object that it points to is called name, if it has none yet.
func (s *scene) value(v value, t types.Type, name string) verdict.Value {
	switch v := v.(type) {
	case record:
		fields := make(verdict.Struct, len(v))
		for i, part := range components(t) {
			fields[i] = s.value(v[i], part, "")
		}
		return fields
	case array:
		elements := make(verdict.Array, min(under(t).(*types.Array).Len(), maxShown))
		for i := range elements {
			elements[i] = s.value(v(logic.N(i)), elem(t), "")
		}
		return elements
	case slice:
		arr := s.object(v.arr.Sort, s.model.Value(v.arr))
		if arr == nil {
			return nil
		}
		view := verdict.Slice{Array: arr.id, Offset: s.small(v.off), Len: s.small(v.len), Cap: s.small(v.cap)}
		s.lengths[arr] = max(s.lengths[arr], view.Offset+view.Cap)
		return view
	case pointer:
		return s.address(v, name)
	case iface:
		return s.boxed(v, name)
	case function:
		return s.opaque(v.id)
	}
	return s.scalar(termOf(v), t, name)
}

func (s *scene) address(p pointer, name string) verdict.Value {
	i := slices.IndexFunc(p, func(a address) bool { return s.model.Holds(a.cond) })
	if i < 0 || len(p[i].args) == 0 {
		return nil
	}
	a := p[i]
	o, path := s.object(a.root.sort, s.model.Value(a.args[0])), a.path
	if len(a.args) > 1 {
		path = append([]int{s.small(a.args[1])}, path...)
		s.lengths[o] = max(s.lengths[o], path[0]+1)
	} else if len(path) == 0 {
		s.name(o, name)
	}
	return verdict.Pointer{Object: o.id, Path: path}
}

func (s *scene) boxed(v iface, name string) verdict.Value {
	tag := s.model.Value(v.leaves[0])
	if tag == 0 {
		return nil
	}
	if 0 < tag && int(tag) <= len(s.tags) {
		if t := s.tags[tag-1]; s.pointsToNode(t) != nil {
			return verdict.Interface{Type: t, Value: s.scalar(v.leaves[s.nodeLeaf(s.pointee(elem(t)).sort)], t, name)}
		} else if t != errorType {
			_, unbox := s.boxing(t, zeros(s.shape(t)))
			return verdict.Interface{Type: t, Value: s.value(s.assemble(t, unbox(v.leaves[1])), t, "")}
		}
	}
	return s.number(element{nil, tag<<16 ^ s.model.Value(v.leaves[1])})
}

func (s *scene) opaque(t term) verdict.Value {
	if s.model.Value(t) == 0 {
		return nil
	}
	return s.number(element{t.Sort, s.model.Value(t)})
}

func (s *scene) number(e element) verdict.Opaque {
	if !slices.Contains(s.opaques, e) {
		s.opaques = append(s.opaques, e)
	}
	return verdict.Opaque(slices.Index(s.opaques, e) + 1)
}

func (s *scene) scalar(x term, t types.Type, name string) verdict.Value {
	v := s.model.Value(x)
	switch info := basicInfo(t); {
	case v == 0:
		return nil
	case info&types.IsBoolean != 0:
		return verdict.Basic{Value: constant.MakeBool(true)}
	case info&types.IsInteger != 0:
		return verdict.Basic{Value: constant.Make(new(big.Int).Set(s.model.Big(v)))}
	case info&types.IsFloat != 0:
		code := s.model.Big(v)
		f := math.Copysign(math.Float64frombits(new(big.Int).Abs(code).Uint64()), float64(code.Sign()))
		return verdict.Basic{Value: constant.MakeFloat64(max(min(f, math.MaxFloat64), -math.MaxFloat64))}
	case info&types.IsString != 0:
		if int(v) < len(s.literals) {
			return verdict.Basic{Value: constant.MakeString(s.literals[v])}
		}
		text := fmt.Sprint("s", s.number(element{x.Sort, v}))
		for slices.Contains(s.literals, text) {
			text += "'"
		}
		return verdict.Basic{Value: constant.MakeString(text)}
	case is[*types.Map](t):
		return verdict.MapRef{Object: s.object(x.Sort, v).id}
	case is[*types.Pointer](t):
		o := s.object(x.Sort, v)
		if a, ok := under(elem(t)).(*types.Array); ok {
			s.lengths[o] = max(s.lengths[o], int(min(a.Len(), maxShown)))
		}
		s.name(o, name)
		return verdict.Pointer{Object: o.id}
	}
	return s.opaque(x)
}
