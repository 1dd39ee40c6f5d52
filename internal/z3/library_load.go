//go:build (linux || darwin || windows) && (amd64 || arm64)

package z3

import (
	"cmp"

	"github.com/ebitengine/purego"
)

// loadLibrary returns the SMT-LIB interpreter of the first of the libraries that loads.
func loadLibrary(names []string) (eval func(request []byte) string, err error) {
	for _, name := range names {
		library, openErr := openLibrary(name)
		if openErr == nil {
			return bind(library)
		}
		err = cmp.Or(err, openErr)
	}
	return nil, err
}

func bind(library uintptr) (func(request []byte) string, error) {
	var (
		newConfig       func() uintptr
		newContext      func(config uintptr) uintptr
		setErrorHandler func(context, handler uintptr)
		eval            func(context uintptr, text *byte) string
	)
	for name, function := range map[string]any{
		"Z3_mk_config":           &newConfig,
		"Z3_mk_context_rc":       &newContext,
		"Z3_set_error_handler":   &setErrorHandler,
		"Z3_eval_smtlib2_string": &eval,
	} {
		address, err := findSymbol(library, name)
		if err != nil {
			return nil, err
		}
		purego.RegisterFunc(function, address)
	}
	context := newContext(newConfig())
	// The default handler exits. With none, errors come back in the output, as from the command.
	setErrorHandler(context, 0)
	return func(request []byte) string {
		request = append(request, 0)
		return eval(context, &request[0])
	}, nil
}
