package lib

import "reflect"

func Neg(v any) { reflect.ValueOf(v).Elem().Field(0).SetInt(-1) }

type Binder struct{ v any }

func NewBinder(v any) *Binder { return &Binder{v} }
func (b *Binder) Run()        { Neg(b.v) }
