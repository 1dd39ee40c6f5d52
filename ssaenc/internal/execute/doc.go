package execute

import "github.com/reachvet/reachvet/internal/logic"

type term = *logic.Term
