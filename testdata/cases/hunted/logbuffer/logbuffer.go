package logbuffer

import "log"
import "bytes"

// expect: caught
//
//reach:requires len(b) > 0
//reach:ensures b[0] == old(b[0])
func F(b []byte) {
	log.New(bytes.NewBuffer(b[:0]), "", 0).Print("x")
}
