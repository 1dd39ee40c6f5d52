//go:build !((linux || darwin || windows) && (amd64 || arm64))

package z3

import "errors"

func loadLibrary([]string) (func(request []byte) string, error) {
	return nil, errors.New("reachvet cannot load shared libraries on this system")
}
