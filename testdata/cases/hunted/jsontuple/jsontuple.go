package jsontuple

import "encoding/json"

//reach:invariant self.n >= 0
type T struct{ n int }

// expect: caught
func F(t *T) {
	row := []any{&t.n}
	json.Unmarshal([]byte(`[-1]`), &row)
}
