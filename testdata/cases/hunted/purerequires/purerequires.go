package purerequires

//reach:pure
type Score func(int) int

var seen = 1

//reach:requires x > 0
func half(x int) int { return x / 2 }

var Default Score = half

// expect: caught
//
//reach:ensures result == 1
func Bad() int {
	Default(-4)
	return 1
}
