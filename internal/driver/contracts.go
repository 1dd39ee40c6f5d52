package driver

import (
	"context"
	"errors"
	"fmt"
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

// CheckContracts reports what is wrong with the contract files in a folder, short of their directives. It is for
// drivers that see one package at a time, and so would never open a file that names a package which does not exist.
func (q *Query) CheckContracts(ctx context.Context, folder string) error {
	paths, err := ContractPackages(folder)
	if err != nil {
		return err
	}
	return q.findContractPackages(ctx, paths, nil)
}

// findContractPackages reports the packages that contract files name and that do not exist.
func (q *Query) findContractPackages(ctx context.Context, paths []string, known []*listed) error {
	unseen := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return slices.ContainsFunc(known, func(l *listed) bool { return l.ImportPath == path })
	})
	if len(unseen) == 0 {
		return nil
	}
	found, err := q.list(ctx, []string{"-find", "-json=ImportPath,Dir,Error"}, unseen)
	if err != nil {
		return err
	}
	var errs []error
	for _, path := range unseen {
		// A pattern or a relative path is no import path, and is listed under other names.
		i := slices.IndexFunc(found, func(l *listed) bool { return l.ImportPath == path })
		if i < 0 {
			errs = append(errs, fmt.Errorf("a contract file names %s, which is no import path", path))
		} else if found[i].Dir == "" && found[i].Error != nil {
			errs = append(errs, fmt.Errorf("a contract file names package %s, which does not exist: %w", path, found[i].err()))
		}
	}
	return errors.Join(errs...)
}
