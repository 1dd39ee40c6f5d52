package lib

import "reflect"

func Neg(v any) { reflect.ValueOf(v).Elem().Field(0).SetInt(-1) }
func NegAll(vs []any) {
	for _, v := range vs {
		Neg(v)
	}
}
