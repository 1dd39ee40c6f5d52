package annot

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"unicode/utf16"

	"github.com/reachvet/reachvet/internal/contractdir"
)

// LoadContracts reads the files named *.reach in dir and below it, in lexical order, following symbolic links.
// It is an error if there are none, or if one does not follow the format. The directives in them are checked by Read.
func LoadContracts(dir string) ([]ContractFile, error) {
	switch info, err := os.Stat(dir); {
	case err != nil:
		return nil, fmt.Errorf("reading contract files: %w", err)
	case !info.IsDir():
		return nil, fmt.Errorf("reading contract files: %s is not a folder", dir)
	}
	names, err := contractdir.Files(dir)
	if err != nil {
		return nil, fmt.Errorf("reading contract files in %s: %w", dir, err)
	}
	var files []ContractFile
	var problems []error
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, fmt.Errorf("reading contract files in %s: %w", dir, err)
		}
		file, err := parseContractFile(name, data)
		files, problems = append(files, file), append(problems, err)
	}
	if err := errors.Join(problems...); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no contract files (*.reach)", dir)
	}
	return files, nil
}

// decode returns the text of a file in UTF-8, and whether it was in UTF-16. Without a byte order
// mark, UTF-16 shows by the zero byte of its first character, which the format makes ASCII.
func decode(data []byte) (text string, wide bool, err error) {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		order, data = binary.LittleEndian, data[2:]
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		order, data = binary.BigEndian, data[2:]
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		order = binary.LittleEndian
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		order = binary.BigEndian
	default:
		return string(data), false, nil
	}
	if len(data)%2 != 0 {
		return "", true, errors.New("the file looks like UTF-16, but ends in the middle of a character")
	}
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units)), true, nil
}
