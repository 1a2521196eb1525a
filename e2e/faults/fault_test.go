package faults

import (
	"fmt"
	"strings"
	"syscall"

	"ovngo/e2e/internal/bed"
)

// A fault strikes one member, and may involve another. The rest must go on serving until it is undone.
type fault struct {
	name   string
	strike func(c *cluster, m, other *member) (undo func())
	// overlaps is whether it can come on top of another, which may leave no quorum.
	overlaps bool
}

const raftPort = "6643"

var faults = []fault{
	{"kill", kill, true},
	{"pause", pause, true},
	{"isolate", func(c *cluster, m, _ *member) func() { return c.drop(m, `iifname "mgmt"`) }, true},
	// Since TCP needs packets both ways, a partition is one-way only if it goes by who has dialed.
	{"deafen", func(c *cluster, m, _ *member) func() { return c.drop(m, "tcp dport "+raftPort) }, true},
	{"mute", func(c *cluster, m, _ *member) func() { return c.drop(m, "tcp sport "+raftPort) }, true},
	{"cut one link", func(c *cluster, m, other *member) func() { return c.drop(m, "ip saddr "+other.address) }, true},
	{"kill all", killAll, false},
	{"remove and join", remove, false},
	{"wipe and join", wipe, false},
}

func kill(c *cluster, m, _ *member) func() {
	c.must(m.daemon.End(syscall.SIGKILL))
	return func() { c.must(bed.Start(m.daemon)) }
}

// killAll leaves one member down, so that the others recover with what a bare quorum had.
func killAll(c *cluster, m, _ *member) func() {
	for _, each := range c.members {
		c.must(each.daemon.End(syscall.SIGKILL))
	}
	for _, each := range c.members {
		if each != m {
			c.must(bed.Start(each.daemon))
		}
	}
	return func() { c.must(bed.Start(m.daemon)) }
}

func pause(c *cluster, m, _ *member) func() {
	c.must(syscall.Kill(m.daemon.PID(), syscall.SIGSTOP))
	return func() { c.must(syscall.Kill(m.daemon.PID(), syscall.SIGCONT)) }
}

func (c *cluster) drop(m *member, match string) func() {
	nft := func(script string) {
		_, err := m.Run("nft", script)
		c.must(err)
	}
	nft(fmt.Sprintf("add table ip fault; add chain ip fault in { type filter hook input priority 0; }; add rule ip fault in %s drop", match))
	return func() { nft("delete table ip fault") }
}

func remove(c *cluster, m, other *member) func() {
	_, err := other.Run("ovngo", "cluster", "remove", m.Name)
	c.must(err)
	if err := m.daemon.AwaitExit(); err == nil || m.daemon.Running() || !strings.Contains(m.daemon.Log(), "has been removed") {
		c.Fatalf("%s did not stop because of its removal: %v", m, err)
	}
	return func() { c.join(m, other) }
}

func wipe(c *cluster, m, other *member) func() {
	c.must(m.daemon.End(syscall.SIGKILL))
	return func() { c.join(m, other) }
}
