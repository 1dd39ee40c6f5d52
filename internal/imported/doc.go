// Package imported reads the source of the packages that a package imports, one declaration at a time.
//
// A driver may give those packages as export data, which has no function bodies and leaves out what is
// not exported. A Reader supplies both, and promises that each named type, variable and function has
// one object: the driver's if it has one. So a body that is read here has the very types of its callers.
// What cannot be found, or does not type-check, is reported as missing and never guessed.
//
// Each declaration is checked in a package of its own, whose scope holds just the objects that it names.
// That package has the path of the real one, by which go/types decides who may use an unexported field.
package imported
