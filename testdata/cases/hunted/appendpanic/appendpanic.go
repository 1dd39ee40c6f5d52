package appendpanic

var sink []struct{}

// expect: caught
//
//reach:ensures r == 1
func F(s []struct{}) (r int) {
	defer func() {
		if recover() != nil {
			r = -1
		}
	}()
	sink = append(s, s...)
	return 1
}
