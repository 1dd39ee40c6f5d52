package formula

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
