package jsonanyvar

import "encoding/json"

//reach:invariant self.N >= 0
type T struct{ N int }

// expect: caught
func F(t *T) {
	var v any = t
	json.Unmarshal([]byte(`{"N":-1}`), &v)
}
