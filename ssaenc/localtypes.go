package ssaenc

import "go/types"

// refuseLocalTypes refuses an instance of a generic function that declares a type in terms of its type
// parameters. Such a type has no type arguments through which a binding could apply to it.
func (v function) refuseLocalTypes() {
	obj, ok := v.code.Object().(*types.Func)
	if !ok || len(v.targs) == 0 || obj.Origin().Scope() == nil {
		return
	}
	isBound := func(t types.Type) bool {
		param, ok := t.(*types.TypeParam)
		return ok && v.targs[param] != nil
	}
	var visit func(*types.Scope)
	visit = func(scope *types.Scope) {
		for _, name := range scope.Names() {
			if local, ok := scope.Lookup(name).(*types.TypeName); ok && !local.IsAlias() && !isTypeParam(local.Type()) && mentions(local.Type().Underlying(), isBound) {
				refuse("the type %s, which is declared inside a generic function", name)
			}
		}
		for inner := range scope.Children() {
			visit(inner)
		}
	}
	visit(obj.Origin().Scope())
}
