package rangerowindex

// expect: caught
//
//reach:ensures 0 <= k && k < len(rows)
func Columns(rows [][3]int, k int) (cols []int) {
	for i := range rows[k] {
		cols = append(cols, i)
	}
	return cols
}
