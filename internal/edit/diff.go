package edit

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

const contextLines = 3

// A region is the lines from first up to end, counted from 0, with the edits that lie in them.
type region struct {
	first, end int
	edits      []Edit
}

// Diff returns the change as a unified diff.
func (c *Change) Diff() string {
	starts := append(lineStarts(c.Old), len(c.Old))
	lineCount := len(starts) - 1
	var out strings.Builder
	fmt.Fprintf(&out, "--- %s (old)\n+++ %s (new)\n", c.File, c.File)

	shift := 0
	for regions := c.regions(starts[:lineCount]); len(regions) > 0; {
		n := 1
		for n < len(regions) && regions[n].first-regions[n-1].end <= 2*contextLines {
			n++
		}
		first, end := max(regions[0].first-contextLines, 0), min(regions[n-1].end+contextLines, lineCount)
		var hunk strings.Builder
		at, growth := first, 0
		for _, r := range regions[:n] {
			writeLines(&hunk, ' ', c.Old[starts[at]:starts[r.first]])
			growth -= writeLines(&hunk, '-', c.Old[starts[r.first]:starts[r.end]])
			growth += writeLines(&hunk, '+', splice(c.Old, starts[r.first], starts[r.end], r.edits))
			at = r.end
		}
		writeLines(&hunk, ' ', c.Old[starts[at]:starts[end]])
		fmt.Fprintf(&out, "@@ -%d,%d +%d,%d @@\n%s", first+1, end-first, first+1+shift, end-first+growth, &hunk)
		shift += growth
		regions = regions[n:]
	}
	return out.String()
}

// regions widens each edit to whole lines, and joins those that share one.
func (c *Change) regions(starts []int) []region {
	var regions []region
	for _, e := range c.Edits {
		first, startsLine := slices.BinarySearch(starts, e.Start)
		end, endsLine := slices.BinarySearch(starts, e.End)
		if !startsLine {
			first--
		}
		if leavesWholeLines := strings.HasSuffix(e.New, "\n") || e.New == "" && startsLine; endsLine && !leavesWholeLines {
			end++
		}
		if last := len(regions) - 1; last >= 0 && first < regions[last].end {
			regions[last].end = max(regions[last].end, end)
			regions[last].edits = append(regions[last].edits, e)
		} else {
			regions = append(regions, region{first, end, []Edit{e}})
		}
	}
	return regions
}

func writeLines(out *strings.Builder, mark byte, text []byte) (count int) {
	for line := range bytes.Lines(text) {
		out.WriteByte(mark)
		out.Write(line)
		if !bytes.HasSuffix(line, []byte("\n")) {
			out.WriteString("\n\\ No newline at end of file\n")
		}
		count++
	}
	return count
}
