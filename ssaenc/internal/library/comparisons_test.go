package library_test

// A precision says how much a model claims to know. Every model must allow what really happens.
type precision int

const (
	// exact: all but the capacity of a new array.
	exact precision = iota
	// filtered: exact in real runs, and as permuted in proofs.
	filtered
	// permuted: as exact, but of the elements of the first argument and of the result only which values they have.
	permuted
	// bounded: that an array which is no operand stays as it is.
	bounded
	// declined: nothing, since the function is followed or known by its effects.
	declined
)

// A comparison runs the functions that it names, and their models.
type comparison struct {
	probe     func(input) outcome
	functions string
	precision precision
}

var comparisons = []comparison{
	{probeAppend, "append", exact},
	{probeAppendValues, "append", exact},
	{probeCopy, "copy", exact},
	{probeClearSlice, "clear", exact},
	{probeClearMap, "clear", exact},
	{probeDeleteKey, "delete", exact},
	{probeMin, "min", exact},
	{probeMax, "max", exact},
	{probeContains, "slices.Contains", exact},
	{probeIndex, "slices.Index", exact},
	{probeContainsFunc, "slices.ContainsFunc", exact},
	{probeIndexFunc, "slices.IndexFunc", exact},
	{probeIndexFuncReading, "slices.IndexFunc", exact},
	{probeIndexFuncPanicking, "slices.IndexFunc", bounded},
	{probeIndexFuncWriting, "slices.IndexFunc", declined},
	{probeClone, "slices.Clone", exact},
	{probeClip, "slices.Clip", exact},
	{probeGrow, "slices.Grow", exact},
	{probeReverse, "slices.Reverse", exact},
	{probeInsert, "slices.Insert", exact},
	{probeInsertValue, "slices.Insert", exact},
	{probeReplace, "slices.Replace", exact},
	{probeReplaceByNothing, "slices.Replace", exact},
	{probeDelete, "slices.Delete", exact},
	{probeDeleteFunc, "slices.DeleteFunc", filtered},
	{probeDeleteFuncReading, "slices.DeleteFunc", bounded},
	{probeDeleteFuncPanicking, "slices.DeleteFunc", bounded},
	{probeCompact, "slices.Compact", filtered},
	{probeSort, "slices.Sort", permuted},
	{probeSortFunc, "slices.SortFunc", permuted},
	{probeSortFuncReading, "slices.SortFunc", permuted},
	{probeSortFuncWriting, "slices.SortStableFunc", declined},
	{probeSortStableFunc, "slices.SortStableFunc", permuted},
	{probeAppendSeq, "slices.AppendSeq slices.Values", exact},
	{probeAppendSeqOfKeys, "slices.AppendSeq maps.Keys", bounded},
	{probeCollect, "slices.Collect slices.Values", exact},
	{probeCollectKeys, "slices.Collect maps.Keys", permuted},
	{probeCollectValues, "slices.Collect maps.Values", permuted},
	{probeSorted, "slices.Sorted", permuted},
	{probeSortedFunc, "slices.SortedFunc", permuted},
	{probeSortedStableFunc, "slices.SortedStableFunc", permuted},
	{probeSortSlice, "sort.Slice", permuted},
	{probeSortSliceStable, "sort.SliceStable", permuted},
	{probeSortInterface, "sort.Sort", permuted},
	{probeSortSmearing, "sort.Stable", declined},
	{probeSortReverse, "sort.Reverse", declined},
	{probeSortDescending, "sort.Reverse", permuted},
	{probeSortStable, "sort.Stable", permuted},
	{probeMapsClone, "maps.Clone", exact},
	{probeMapsCopy, "maps.Copy", exact},
	{probeMapsDeleteFunc, "maps.DeleteFunc", exact},
	{probeMapsDeleteFuncReading, "maps.DeleteFunc", bounded},
	{probeMapsInsert, "maps.Insert", declined},
	{probeMapsCollect, "maps.Collect", declined},
	{probeNewError, "errors.New", exact},
	{probeErrorf, "fmt.Errorf", exact},
	{probeOnce, "sync.Once.Do", bounded},
	{probeLocks, "sync.RWMutex.Lock", declined},
	{probeWaitGroup, "sync.WaitGroup.Go", declined},
}
