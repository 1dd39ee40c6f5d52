package lib

//reach:ensures result >= 0
func Zero() int { return 0 }

func Fill[T any](s []T, v T) { s[0] = v }
