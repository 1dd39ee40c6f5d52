package driver

import (
	"slices"

	"github.com/reachvet/reachvet/annot"
)

// ContractPackages returns the import paths that the contract files in a folder name; none if the folder is "".
func ContractPackages(folder string) ([]string, error) {
	if folder == "" {
		return nil, nil
	}
	files, err := annot.LoadContracts(folder)
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, file := range files {
		paths = append(paths, file.Package)
	}
	slices.Sort(paths)
	return slices.Compact(paths), nil
}
