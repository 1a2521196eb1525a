package cluster

import (
	"cmp"
	"time"
)

// Times are counted in ticks, so that a member that was itself paused does not blame the others.
const (
	tick = 50 * time.Millisecond

	heartbeatTicks = 2
	electionTicks  = 16  // an election starts after once to twice as many
	upkeepTicks    = 5   // between a leader's reports, and between tries of a read or a connection
	absentTicks    = 20  // a member that is silent so long gets no report, and no vote
	leaseTicks     = 60  // and then loses its locks
	cutOffTicks    = 100 // a member that gets no report so long gives up its requests
)

// Limits on a cluster.
const (
	maxMembers = 256
	maxVoters  = 7
	maxClaims  = 10_000 // on locks, held and waiting

	// A member has at most this much on its way through the log. Further requests wait.
	maxOutstanding      = 1024
	maxOutstandingBytes = 64 << 20
	maxRequestBytes     = 257 << 20
	maxFrameBytes       = 300 << 20
)

// tuning is what tests shrink.
type tuning struct {
	// So much of the applied log is kept for members that lag. One that needs more gets a snapshot.
	keptEntries, keptBytes uint64
	// A leader runs no more requests while it has so much in the log that it has not applied.
	backlogBytes int64
}

func (t tuning) withDefaults() tuning {
	return tuning{keptEntries: cmp.Or(t.keptEntries, 10_000), keptBytes: cmp.Or(t.keptBytes, 8<<20), backlogBytes: cmp.Or(t.backlogBytes, 64<<20)}
}
