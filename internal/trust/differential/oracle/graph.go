package oracle

// A graph is the edges along some fields from the footprint of a state. Its methods are the
// built-ins, as the manual defines them.
type graph struct {
	*state
	along []Field
}

// from returns where the edges of the nodes in s end.
func (g graph) from(s Set) (to Set) {
	for s &= g.footprint; s != 0; s &= s - 1 {
		for _, f := range g.along {
			to |= g.held[f][s.index()]
		}
	}
	return to
}

func (g graph) reach(s Set) Set {
	for added := s; added != 0; s |= added {
		added = g.from(added) &^ s
	}
	return s
}

func (g graph) acyclic(s Set) bool {
	for x := range s.members() {
		if g.reach(g.from(x))&x != 0 {
			return false
		}
	}
	return true
}

func (g graph) closed(s Set) bool { return g.from(s)&^s == 0 }

func (g graph) convex(s Set) bool { return g.reach(g.from(s)&^s)&s == 0 }

func (g graph) unshared(s Set) bool {
	var once, twice Set
	for x := range s.members() {
		for _, f := range g.along {
			twice |= g.twice[f][x.index()] | once&g.held[f][x.index()]
			once |= g.held[f][x.index()]
		}
	}
	return twice&s == 0
}

func (g graph) ring(s Set) bool {
	for x := range s.members() {
		if next := g.from(x) & s; next == 0 || next&(next-1) != 0 || s&^g.reach(x) != 0 {
			return false
		}
	}
	return true
}

// zopg follows every simple path from each node, until two end alike or two return to it.
func (g graph) zopg(s Set) bool {
	var start, ended Set
	var walk func(x, path Set) bool
	walk = func(x, path Set) bool {
		for y := range (g.from(x&s) &^ x &^ (path &^ start)).members() {
			if ended&y != 0 {
				return false
			}
			if ended |= y; y != start && !walk(y, path|y) {
				return false
			}
		}
		return true
	}
	for start = range s.members() {
		if ended = 0; !walk(start, start) {
			return false
		}
	}
	return true
}
