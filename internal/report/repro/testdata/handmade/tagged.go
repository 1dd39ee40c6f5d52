//go:build !neverset

package handmade

// Windows would end a file name that only one system builds.
//
//reach:ensures result
func (Slot) Windows() bool { return mended }
