// Package boundary says what must hold where control passes between a function and other code.
//
// It promises that whatever a body assumes, each transfer of control to it asserts: both come from one Entry.
// That covers calls, the start of a goroutine, and the release of a lock or its like. It also checks each access
// against the footprint, and gives the frame that these checks justify.
package boundary

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
