package jsonenvelope

import "encoding/json"

//reach:invariant self.N >= 0
type T struct{ N int }

type Envelope struct{ Data any }

// expect: caught
func F(t *T) {
	json.Unmarshal([]byte(`{"Data":{"N":-1}}`), &Envelope{Data: t})
}
