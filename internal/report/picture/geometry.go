package picture

import (
	"math"
	"unicode"
)

// A point is a position or a vector, in pixels, with y growing downwards.
type point struct{ x, y float64 }

func (p point) plus(q point) point    { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point   { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point { return point{p.x * k, p.y * k} }
func (p point) length() float64       { return math.Sqrt(p.x*p.x + p.y*p.y) }
func (p point) unit() point           { return p.times(1 / p.length()) }
func (p point) normal() point         { return point{p.y, -p.x} }

func between(p, q point, t float64) point { return p.plus(q.minus(p).times(t)) }

// A rect is a rectangle by its centre and half its size.
type rect struct{ centre, half point }

func (r rect) corner() point { return r.centre.minus(r.half) }

func (r rect) grown(margin float64) rect { return rect{r.centre, r.half.plus(point{margin, margin})} }

func (r rect) overlaps(s rect) bool {
	return math.Abs(r.centre.x-s.centre.x) < r.half.x+s.half.x && math.Abs(r.centre.y-s.centre.y) < r.half.y+s.half.y
}

func (r rect) contains(p point) bool { return r.overlaps(rect{centre: p}) }

func (r rect) union(s rect) rect {
	rLow, sLow, rHigh, sHigh := r.corner(), s.corner(), r.centre.plus(r.half), s.centre.plus(s.half)
	low := point{min(rLow.x, sLow.x), min(rLow.y, sLow.y)}
	high := point{max(rHigh.x, sHigh.x), max(rHigh.y, sHigh.y)}
	return rect{between(low, high, 0.5), high.minus(low).times(0.5)}
}

// exit returns where a ray from the centre leaves r.
func (r rect) exit(direction point) point {
	return r.centre.plus(direction.times(min(r.half.x/math.Abs(direction.x), r.half.y/math.Abs(direction.y))))
}

// A curve is a cubic Bézier curve.
type curve [4]point

func (c curve) at(t float64) point {
	p, q, r := between(c[0], c[1], t), between(c[1], c[2], t), between(c[2], c[3], t)
	return between(between(p, q, t), between(q, r, t), t)
}

// textWidth estimates the width of a line in a monospace font of the given size.
func textWidth(text string, size float64) float64 {
	columns := 0.0
	for _, r := range text {
		if columns++; unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.So) {
			columns++
		}
	}
	return columns * size * 0.61
}
