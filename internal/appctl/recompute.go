package appctl

import (
	"fmt"
	"iter"
	"log/slog"
	"slices"
	"strings"
)

// maxListed is how many differences a recompute spells out.
const maxListed = 100

// Differences describes the members that only one of two sets has.
func Differences[K comparable](kept, fresh iter.Seq[K], describe func(K) string) (lines []string) {
	stale := map[K]bool{}
	for k := range kept {
		stale[k] = true
	}
	for k := range fresh {
		if !stale[k] {
			lines = append(lines, "missing "+describe(k))
		}
		delete(stale, k)
	}
	for k := range stale {
		lines = append(lines, "stale "+describe(k))
	}
	return lines
}

// ReportRecompute words the outcome of a recompute. A difference is a fault in
// a rule or in the engine, so it also goes to the log.
func ReportRecompute(log *slog.Logger, differences []string) string {
	if len(differences) == 0 {
		return "no difference from the incremental state"
	}
	slices.Sort(differences)
	listed := differences[:min(len(differences), maxListed)]
	for _, line := range listed {
		log.Error("recompute: " + line)
	}
	return fmt.Sprintf("differences from the incremental state: %d. This is a fault in ovngo; starting afresh\n%s",
		len(differences), strings.Join(listed, "\n"))
}
