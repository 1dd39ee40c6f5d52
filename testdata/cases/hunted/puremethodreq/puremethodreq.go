package puremethodreq

type Scaler interface {
	//reach:pure
	Scale(int) int
}

type Half struct{}

//reach:requires x >= 0
//reach:ensures result >= 0
func (Half) Scale(x int) int { return x / 2 }

// expect: caught
//
//reach:requires s != nil
func Bad(s Scaler) int { return s.Scale(-4) }
