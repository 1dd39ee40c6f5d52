package witness

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
