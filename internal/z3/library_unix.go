//go:build (linux || darwin) && (amd64 || arm64)

package z3

import "github.com/ebitengine/purego"

func openLibrary(name string) (uintptr, error) { return purego.Dlopen(name, purego.RTLD_LAZY) }

func findSymbol(library uintptr, name string) (uintptr, error) { return purego.Dlsym(library, name) }
