package picture

import (
	"math"
	"slices"
)

// Sizes, in pixels.
const (
	titleSize  = 14
	labelSize  = 12
	lineHeight = 16
	headLength = 9
)

// A layout is the geometry of a scene, the same for both states.
type layout struct {
	*scene
	frames []rect  // of the boxes
	routes []route // of the arrows
	bounds rect
}

// A route is one way to draw an arrow.
type route struct {
	curve   curve
	samples []point
	label   rect
	penalty float64 // for being bent, or having its label off the middle
}

func newLayout(s *scene) *layout {
	l := &layout{scene: s, routes: make([]route, len(s.arrows))}
	l.placeBoxes()
	// The second pass lets early arrows make way for later ones.
	for range 2 {
		for i := range s.arrows {
			l.reroute(i)
		}
	}
	for i, frame := range l.frames {
		if i == 0 {
			l.bounds = frame
		}
		l.bounds = l.bounds.union(frame)
	}
	for _, r := range l.routes {
		l.bounds = l.bounds.union(r.label)
		for _, p := range r.samples {
			l.bounds = l.bounds.union(rect{centre: p})
		}
	}
	return l
}

func (l *layout) placeBoxes() {
	if len(l.boxes) == 0 {
		return
	}
	var largest point
	for _, b := range l.boxes {
		size := point{max(48, textWidth(b.title, titleSize)+24), 32}
		for _, in := range b.in {
			size.y = max(size.y, 32+lineHeight*float64(len(in.scalars)))
			for _, scalar := range in.scalars {
				size.x = max(size.x, textWidth(scalar, labelSize)+20)
			}
		}
		l.frames = append(l.frames, rect{half: size.times(0.5)})
		largest = point{max(largest.x, size.x), max(largest.y, size.y)}
	}
	widestLabel := 0.0
	for _, a := range l.arrows {
		widestLabel = max(widestLabel, textWidth(a.label(), labelSize))
	}
	step := point{(largest.x + widestLabel + 64) / 2, largest.y + 72}
	for i, c := range arrange(l.scene) {
		l.frames[i].centre = point{float64(c.column) * step.x, float64(c.row) * step.y}
	}
}

// reroute gives arrow i the route that is least in the way of everything else.
func (l *layout) reroute(i int) {
	a := l.arrows[i]
	label := point{textWidth(a.label(), labelSize)/2 + 2, labelSize/2 + 1}
	from, to := l.frames[a.from.index].grown(2), l.frames[a.to.index].grown(2)
	var candidates []route
	if a.from == a.to {
		candidates = loops(from, label)
	} else {
		candidates = arcs(from, to, label)
	}
	least := math.Inf(1)
	for _, r := range candidates {
		if r.penalty >= least {
			continue
		}
		// The margin keeps rounding, which differs between processors, from deciding a tie.
		if cost := r.penalty + l.clutter(i, r); cost < least-0.01 {
			l.routes[i], least = r, cost
		}
	}
}

func sampled(c curve) []point {
	n := 2 + int((c[1].minus(c[0]).length()+c[2].minus(c[1]).length()+c[3].minus(c[2]).length())/7)
	samples := make([]point, n+1)
	for i := range samples {
		samples[i] = c.at(float64(i) / float64(n))
	}
	return samples
}

// arcs returns the routes between two boxes, from straight to strongly bent.
func arcs(from, to rect, label point) []route {
	var routes []route
	across := to.centre.minus(from.centre).unit().normal()
	for _, bend := range []float64{0, 32, -32, 52, -52, 80, -80, 120, -120, 170, -170} {
		control := between(from.centre, to.centre, 0.5).plus(across.times(bend))
		start, end := from.exit(control.minus(from.centre)), to.exit(control.minus(to.centre))
		c := curve{start, between(start, control, 2.0/3), between(end, control, 2.0/3), end}
		samples := sampled(c)
		for _, t := range []float64{0.48, 0.34, 0.62, 0.24} {
			routes = append(routes, route{c, samples, rect{c.at(t), label}, math.Abs(bend)/8 + 20*math.Abs(t-0.48)})
		}
	}
	return routes
}

// loops returns the routes from a box to itself, on each side and in two sizes.
func loops(box rect, label point) []route {
	var routes []route
	for _, reach := range []float64{42, 80} {
		for i, out := range []point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}} {
			side, spread := box.exit(out), out.normal().times(reach/5)
			far := side.plus(out.times(reach))
			c := curve{side.plus(spread), far.plus(spread.times(3)), far.minus(spread.times(3)), side.minus(spread)}
			beyond := point{out.x * (label.x + 3), out.y * (label.y + 3)}
			routes = append(routes, route{c, sampled(c), rect{c.at(0.5).plus(beyond), label}, reach/4 + float64(i)})
		}
	}
	return routes
}

// clutter measures how much r, as the route of arrow i, runs into boxes, labels and other arrows.
func (l *layout) clutter(i int, r route) float64 {
	a, cost := l.arrows[i], 0.0
	for j, frame := range l.frames {
		if j != a.from.index && j != a.to.index {
			cost += 40 * count(r.samples, frame.grown(8).contains)
		}
		if r.label.overlaps(frame.grown(3)) {
			cost += 150
		}
	}
	if r.label.grown(headLength).contains(r.curve[3]) {
		cost += 60
	}
	for j, other := range l.routes {
		b := l.arrows[j]
		if j == i || other.samples == nil || !(a.in[before] && b.in[before] || a.in[after] && b.in[after]) {
			continue
		}
		if r.label.grown(2).overlaps(other.label) {
			cost += 150
		}
		cost += 20 * (count(r.samples, other.label.grown(3).contains) + count(other.samples, r.label.grown(3).contains))
		cost += 4 * count(r.samples, func(p point) bool {
			return slices.ContainsFunc(other.samples, rect{p, point{8, 8}}.contains)
		})
	}
	return cost
}

func count(points []point, meets func(point) bool) (n float64) {
	for _, p := range points {
		if meets(p) {
			n++
		}
	}
	return n
}
