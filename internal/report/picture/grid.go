package picture

import (
	"math/rand/v2"
	"slices"
)

// A cell is a place on the grid. A box is two columns wide, so that one can sit between two above it.
type cell struct{ column, row int }

// A link joins two boxes, by their indices, that have an arrow between them.
type link struct {
	from, to int
	directed bool // it reads best if it runs down or to the right
}

// arrange returns a cell for each box. It tries random moves from a fixed seed, accepts ever smaller
// setbacks, and counts in integers, so a heap always gets the same picture.
func arrange(s *scene) []cell {
	n := len(s.boxes)
	links := linksOf(s)
	columns, rows := 5, n/2+2
	if n > 8 {
		columns = 7
	}
	var best []cell
	bestCost := 0
	random := rand.New(rand.NewPCG(1, 1))
	// A step costs about the square of the size, so a large heap gets fewer of them.
	steps := min(500*n, 4_000_000/(1+(n+len(links))*(n+len(links))))
	for range 4 {
		cells := make([]cell, n)
		for i := range cells {
			cells[i] = cell{i % 3 * 2, i / 3}
		}
		cost := untidiness(cells, links)
		trial := make([]cell, n)
		for step := 0; ; step++ {
			if best == nil || cost < bestCost {
				best, bestCost = slices.Clone(cells), cost
			}
			if step == steps {
				break
			}
			copy(trial, cells)
			if !move(trial, random.IntN(n), cell{random.IntN(columns), random.IntN(rows)}) {
				continue
			}
			if c := untidiness(trial, links); c <= cost+random.IntN(1+80*(steps-step)/steps) {
				cells, trial, cost = trial, cells, c
			}
		}
	}
	return best
}

func linksOf(s *scene) []link {
	var links []link
	for _, a := range s.arrows {
		from, to := a.from.index, a.to.index
		// An arrow that closes a cycle follows those that were there first.
		if from != to && !slices.ContainsFunc(links, func(l link) bool { return l.from+l.to == from+to && (l.from == from || l.to == from) }) {
			links = append(links, link{from, to, a.kind != pointer || a.from.kind != node})
		}
	}
	return links
}

// move puts box i in a cell, or swaps it with the box there, unless two boxes would then overlap.
func move(cells []cell, i int, to cell) bool {
	if j := slices.Index(cells, to); j >= 0 {
		cells[i], cells[j] = cells[j], cells[i]
		return true
	}
	for j, c := range cells {
		if j != i && c.row == to.row && abs(c.column-to.column) < 2 {
			return false
		}
	}
	cells[i] = to
	return true
}

// untidiness is high for long links, links that run upwards, cross or meet a box, and wasted room.
func untidiness(cells []cell, links []link) int {
	cost := 0
	for i, l := range links {
		p, q := cells[l.from], cells[l.to]
		dx, dy := q.column-p.column, q.row-p.row
		cost += 3*dx*dx + 12*dy*dy
		if l.directed && dy < 0 {
			cost += 14
		} else if l.directed && dy == 0 {
			cost += 4 + 8*max(0, -dx)/abs(dx)
		}
		for j, c := range cells {
			if j != l.from && j != l.to && grazes(p, q, c) {
				cost += 70
			}
		}
		for _, m := range links[:i] {
			if u, v := cells[m.from], cells[m.to]; turn(p, q, u)*turn(p, q, v) < 0 && turn(u, v, p)*turn(u, v, q) < 0 {
				cost += 45
			}
		}
	}
	low, high := extent(cells)
	return cost + 4*(high.column-low.column) + 7*(high.row-low.row)
}

// turn is positive if c lies to one side of the line from p to q, and negative on the other.
func turn(p, q, c cell) int {
	return (q.column-p.column)*(c.row-p.row) - (q.row-p.row)*(c.column-p.column)
}

// grazes reports whether the line from p to q passes less than a column from c.
func grazes(p, q, c cell) bool {
	if p.row == q.row {
		return c.row == p.row && (c.column-p.column)*(c.column-q.column) < 0
	}
	return (c.row-p.row)*(c.row-q.row) < 0 && abs(turn(p, q, c)) < abs(q.row-p.row)
}

func extent(cells []cell) (low, high cell) {
	for i, c := range cells {
		if i == 0 {
			low, high = c, c
		}
		low = cell{min(low.column, c.column), min(low.row, c.row)}
		high = cell{max(high.column, c.column), max(high.row, c.row)}
	}
	return low, high
}

func abs(x int) int { return max(x, -x) }
