package fieldcmp

type Buffers struct{ Front, Back []byte }

// expect: caught
//
//reach:requires b != nil
//reach:ensures !result
func IsFront(b *Buffers, p *[]byte) bool {
	return p == &b.Front
}
