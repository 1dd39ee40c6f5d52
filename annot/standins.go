package annot

import (
	"go/constant"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"
)

// An objectSummary describes a package-level constant, variable or alias that a directive names.
type objectSummary struct {
	Name      qualifiedName
	Keyword   token.Token // CONST, VAR or TYPE
	Type      typeSummary
	ValueKind constant.Kind
	Value     string
}

// A typeSummary spells a type without reference to any one run of the type checker.
type typeSummary struct {
	Kind   typeKind
	Name   qualifiedName // of a named type
	Number int64         // a types.BasicKind, or the length of an array
	Parts  []typeSummary // type arguments; or the key and element; or the types of Fields
	Fields []fieldSummary
}

type fieldSummary struct {
	Name     qualifiedName
	Embedded bool
	Tag      string
}

type typeKind int

const (
	otherKind typeKind = iota // cannot be rebuilt
	basicKind
	namedKind
	pointerKind
	sliceKind
	arrayKind
	mapKind
	structKind
	anyKind
)

func nameOf(obj types.Object) qualifiedName {
	if obj.Pkg() == nil {
		return qualifiedName{Name: obj.Name()}
	}
	return qualifiedName{obj.Pkg().Path(), obj.Name()}
}

func summarizeObject(obj types.Object) (objectSummary, bool) {
	s := objectSummary{Name: nameOf(obj), Type: summarizeType(obj.Type())}
	switch obj := obj.(type) {
	case *types.Const:
		s.Keyword, s.ValueKind, s.Value = token.CONST, obj.Val().Kind(), obj.Val().ExactString()
	case *types.Var:
		s.Keyword = token.VAR
	case *types.TypeName:
		s.Keyword = token.TYPE
		return s, obj.IsAlias() && !isGeneric(obj.Type())
	default:
		return s, false
	}
	return s, true
}

func summarizeType(t types.Type) typeSummary {
	of := func(kind typeKind, parts ...types.Type) typeSummary {
		s := typeSummary{Kind: kind}
		for _, part := range parts {
			s.Parts = append(s.Parts, summarizeType(part))
		}
		return s
	}
	var s typeSummary
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		s = typeSummary{Kind: basicKind, Number: int64(t.Kind())}
	case *types.Named:
		s = of(namedKind, typeArgs(t)...)
		s.Name = nameOf(t.Obj())
	case *types.Pointer:
		s = of(pointerKind, t.Elem())
	case *types.Slice:
		s = of(sliceKind, t.Elem())
	case *types.Array:
		s = of(arrayKind, t.Elem())
		s.Number = t.Len()
	case *types.Map:
		s = of(mapKind, t.Key(), t.Elem())
	case *types.Struct:
		s.Kind = structKind
		for i := range t.NumFields() {
			s.Parts = append(s.Parts, summarizeType(t.Field(i).Type()))
			s.Fields = append(s.Fields, fieldSummary{nameOf(t.Field(i)), t.Field(i).Embedded(), t.Tag(i)})
		}
	case *types.Interface:
		if t.Empty() {
			s.Kind = anyKind
		}
	}
	return s
}

// addMentionedBy makes known the packages whose types pkg uses. Export data does not always list
// them as its imports.
func (f *objectFinder) addMentionedBy(pkg *types.Package) {
	if pkg.Complete() && len(pkg.Imports()) > 0 {
		return
	}
	add := func(named *types.Named) { f.add(named.Obj().Pkg()) }
	addSignature := func(fn *types.Func) {
		for _, v := range slices.AppendSeq(paramsOf(fn), fn.Signature().Results().Variables()) {
			namedIn(v.Type(), add)
		}
	}
	for _, name := range pkg.Scope().Names() {
		obj := pkg.Scope().Lookup(name)
		namedIn(obj.Type().Underlying(), add)
		if fn, ok := obj.(*types.Func); ok {
			addSignature(fn)
		} else if named, ok := obj.Type().(*types.Named); ok {
			add(named)
			for method := range named.Methods() {
				addSignature(method)
			}
		}
	}
}

// restore makes a stand-in for an object that export data lacks, if its type can be found.
func (f *objectFinder) restore(s objectSummary) {
	t := f.restoreType(s.Type)
	if t == nil || f.find(s.Name.Path, s.Name.Name) != nil {
		return
	}
	pkg := f.packageOrStandIn(s.Name.Path)
	switch s.Keyword {
	case token.CONST:
		if value := restoreValue(s.ValueKind, s.Value); value.Kind() != constant.Unknown {
			f.standIns[s.Name] = types.NewConst(token.NoPos, pkg, s.Name.Name, t, value)
		}
	case token.VAR:
		f.standIns[s.Name] = types.NewVar(token.NoPos, pkg, s.Name.Name, t)
	default:
		f.standIns[s.Name] = types.NewTypeName(token.NoPos, pkg, s.Name.Name, t)
	}
}

func (f *objectFinder) packageOrStandIn(importPath string) *types.Package {
	if f.packages[importPath] == nil {
		f.packages[importPath] = types.NewPackage(importPath, path.Base(importPath))
	}
	return f.packages[importPath]
}

func restoreValue(kind constant.Kind, text string) constant.Value {
	switch kind {
	case constant.Bool:
		return constant.MakeBool(text == strconv.FormatBool(true))
	case constant.String:
		return constant.MakeFromLiteral(text, token.STRING, 0)
	case constant.Int:
		return constant.MakeFromLiteral(text, token.INT, 0)
	case constant.Float:
		numerator, denominator, isFraction := strings.Cut(text, "/")
		value := constant.MakeFromLiteral(numerator, token.FLOAT, 0)
		if isFraction {
			value = constant.BinaryOp(value, token.QUO, constant.MakeFromLiteral(denominator, token.FLOAT, 0))
		}
		return value
	}
	return constant.MakeUnknown()
}

// restoreType returns nil if the type is built from one that cannot be found.
func (f *objectFinder) restoreType(s typeSummary) types.Type {
	parts := make([]types.Type, len(s.Parts))
	for i, part := range s.Parts {
		if parts[i] = f.restoreType(part); parts[i] == nil {
			return nil
		}
	}
	switch s.Kind {
	case basicKind:
		return types.Typ[s.Number]
	case namedKind:
		obj := f.find(s.Name.Path, s.Name.Name)
		if s.Name.Path == "" {
			obj = types.Universe.Lookup(s.Name.Name)
		}
		if name, ok := obj.(*types.TypeName); ok && is[*types.Named](name.Type()) {
			return instance(name, parts)
		}
	case pointerKind:
		return types.NewPointer(parts[0])
	case sliceKind:
		return types.NewSlice(parts[0])
	case arrayKind:
		return types.NewArray(parts[0], s.Number)
	case mapKind:
		return types.NewMap(parts[0], parts[1])
	case structKind:
		var fields []*types.Var
		var tags []string
		for i, field := range s.Fields {
			fields = append(fields, types.NewField(token.NoPos, f.packageOrStandIn(field.Name.Path), field.Name.Name, parts[i], field.Embedded))
			tags = append(tags, field.Tag)
		}
		return types.NewStruct(fields, tags)
	case anyKind:
		return types.NewInterfaceType(nil, nil).Complete()
	}
	return nil
}
