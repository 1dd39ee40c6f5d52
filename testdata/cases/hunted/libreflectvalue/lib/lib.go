package lib

import "reflect"

func Neg(v reflect.Value) { v.SetInt(-1) }
