package disk

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// The names of Pebble's files. In a new store each of the first three kinds is durable before the next appears.
var (
	markerFile  = regexp.MustCompile(`^marker\.manifest\.`)
	logFile     = regexp.MustCompile(`^\d+\.log$`)
	optionsFile = regexp.MustCompile(`^OPTIONS-\d+$`)
	dataFile    = regexp.MustCompile(`^\d+\.(log|sst|blob)$`)
)

// checkInventory refuses the directories in which Pebble would lose data without a word. With no marker it starts
// afresh, and deletes whatever is named like its own files. With no log it opens as if the last commits had never been.
func checkInventory(fs vfs.FS, dir string) error {
	names, err := fs.List(dir)
	if err != nil {
		return err
	}
	slices.Sort(names)
	has := func(kind *regexp.Regexp) bool { return slices.ContainsFunc(names, kind.MatchString) }
	if i := slices.IndexFunc(names, dataFile.MatchString); i >= 0 && !has(markerFile) {
		return fmt.Errorf("a new store here would delete %s: use an empty directory, or if this is a copy of a store, copy its empty marker.* files too", names[i])
	}
	if has(optionsFile) && has(markerFile) && !has(logFile) {
		return errors.New("its *.log file, which holds the latest commits, is missing: put it back, or create an empty 000001.log to go on without them")
	}
	return nil
}
