package cluster

import (
	"fmt"
	"strings"
	"testing"

	pb "go.etcd.io/raft/v3/raftpb"
)

func TestNextChange(t *testing.T) {
	// A member is v for a voter, l for a learner or n for neither; then x if it is to go, - if absent and ~ if behind.
	for _, c := range []struct {
		members        string
		voters, leader int
		want           string
	}{
		{"v v v l", 3, 1, "nothing"},
		{"v v v- l", 3, 1, "nothing"},
		{"v n-", 3, 1, "learner 2"},
		{"v nx", 3, 1, "nothing"},
		{"v l~ l-", 3, 1, "nothing"},
		{"v l~ l l", 3, 1, "voter 3"},
		{"v v v lx", 3, 1, "remove 4"},
		{"v v vx- n l", 3, 1, "remove 3"},
		{"v v vx l", 3, 1, "voter 4"},
		{"v v vx v", 3, 1, "remove 3"},
		{"v v vx l~", 3, 1, "remove 3"},
		{"v v- vx", 3, 1, "nothing"},
		{"vx", 3, 1, "nothing"},
		{"vx l", 3, 1, "voter 2"},
		{"vx v", 3, 1, "remove 1"},
		{"vx vx", 3, 1, "nothing"},
		{"v v v v v", 3, 1, "learner 5"},
		{"v v v v v", 3, 5, "learner 4"},
		{"v v- v v v", 3, 1, "learner 2"},
	} {
		var members configuration
		var all []candidate
		for i, text := range strings.Fields(c.members) {
			id := uint64(i + 1)
			all = append(all, candidate{id: id, stays: !strings.Contains(text, "x"), present: !strings.Contains(text, "-"), caughtUp: !strings.Contains(text, "~")})
			switch text[0] {
			case 'v':
				members.voters = append(members.voters, id)
			case 'l':
				members.learners = append(members.learners, id)
			}
		}
		got := "nothing"
		if kind, id := nextChange(members, all, c.voters, uint64(c.leader)); id != 0 {
			names := map[pb.ConfChangeType]string{pb.ConfChangeAddNode: "voter", pb.ConfChangeAddLearnerNode: "learner", pb.ConfChangeRemoveNode: "remove"}
			got = fmt.Sprint(names[kind], " ", id)
		}
		if got != c.want {
			t.Errorf("%q, led by %d: got %s, want %s", c.members, c.leader, got, c.want)
		}
	}
}
