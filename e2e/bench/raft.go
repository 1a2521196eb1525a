package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/rpc"
)

const (
	raftMembers, raftClients, raftCommits = 3, 16, 20_000
	failovers                             = 5
)

// A quorum is the members of one side's cluster. ovngo's speak TLS to each other, and stock's plain TCP.
type quorum struct {
	*side
	flags   []string // of ovngo's members
	members []*bed.Host
}

func newQuorum(p plan, mix bed.Mix, dir string, flags ...string) (*quorum, error) {
	b, err := bed.New(mix, dir)
	return &quorum{side: &side{plan: p, bed: b}, flags: flags}, err
}

func measureRaft(p plan, mix bed.Mix, dir string) ([]figure, error) {
	q, err := newQuorum(p, mix, dir, "--no-northd")
	if err != nil {
		return nil, err
	}
	defer q.bed.Close()
	return q.take(q.addMember, q.addMember, q.addMember, q.timeCommits, q.timeFailovers)
}

// measureLoadedRaft has no stock counterpart. It fails if a member's arrival causes an election.
func measureLoadedRaft(p plan, mix bed.Mix, dir string) ([]figure, error) {
	q, err := newQuorum(p, mix, dir)
	if err != nil {
		return nil, err
	}
	defer q.bed.Close()
	connectFounder := func() (err error) {
		q.client, err = connect(q.members[0])
		q.daemons = q.parts("m1/db", "m2/db", "m3/db")
		return err
	}
	return q.take(q.addMember, q.addMember, q.addMember, connectFounder, q.load, q.timePod, q.timeJoin, q.timeNorthdFailover)
}

func (q *quorum) addMember() error {
	n := len(q.members) + 1
	h, err := q.bed.AddHost(fmt.Sprint("m", n))
	if err != nil {
		return err
	}
	q.members = append(q.members, h)
	address := fmt.Sprint("172.16.0.", n)
	argv := append([]string{"ovngo", "central", "--cluster-addr", address, "--name", h.Name}, q.flags...)
	var output bed.Output
	switch file, stock := h.Dir+"/db/nb.db", q.bed.Mix.Database == bed.Stock; {
	case stock:
		tool := []string{"ovsdb-tool", "create-cluster", file, "/usr/share/ovn/ovn-nb.ovsschema", "tcp:" + address + ":6643"}
		if n > 1 {
			tool = []string{"ovsdb-tool", "join-cluster", file, northbound, "tcp:" + address + ":6643", "tcp:172.16.0.1:6643"}
		}
		_, err = h.Run(tool...)
		argv = []string{"ovsdb-server", "-vsyslog:off", file, "--remote=punix:" + h.Socket(bed.NBSocket), "--unixctl=" + h.Socket("ovnnb_db.ctl")}
	case n > 1:
		output, err = q.members[0].Run("ovngo", "cluster", "token")
		argv = append(argv, "--join", strings.TrimSpace(output.Stdout))
	}
	if err == nil {
		err = h.Spawn("db", argv...)
	}
	if err != nil {
		return err
	}
	_, _, err = q.awaitLeader()
	return err
}

var termLine = regexp.MustCompile(`(?m)^Term: \d+$`)

// awaitLeader returns when every member is in the cluster, with a vote if it is to have one, and one of them leads.
func (q *quorum) awaitLeader() (leader *bed.Host, term string, err error) {
	err = q.bed.Await(bed.Patience, func() error {
		leader = nil
		for _, h := range q.members {
			output, err := h.Run("ovs-appctl", "-t", h.Socket("ovnnb_db.ctl"), "cluster/status", northbound)
			if status := output.Stdout; err != nil || !strings.Contains(status, "Status: cluster member") || strings.Contains(status, "Leader: unknown") {
				return errors.Join(fmt.Errorf("%s is not in the cluster", h.Name), err)
			} else if strings.Contains(status, "Role: leader") {
				leader, term = h, termLine.FindString(status)
			}
		}
		if leader == nil {
			return errors.New("no member leads")
		} else if q.bed.Mix.Database == bed.Stock || len(q.members) < raftMembers {
			return nil
		}
		if output, err := leader.Run("ovngo", "cluster", "status"); !strings.Contains(output.Stdout, "can lose 1 more") {
			return errors.Join(errors.New("a voter is missing"), err)
		}
		return nil
	})
	return leader, term, err
}

func insertOne(conn *rpc.Conn, n int64) error {
	const insert = `{"op":"insert","table":"DHCP_Options","row":{"cidr":"192.0.2.0/24","external_ids":["map",[["n","%d"],["owner","bench"]]]}}`
	_, err := conn.Transact(params(northbound, value(fmt.Sprintf(insert, n)), `{"op":"commit","durable":true}`))
	return err
}

// writeWhile keeps clients of one member inserting rows, each waiting for its answer.
func writeWhile(h *bed.Host, clients int, more func(n int64) bool) error {
	var next atomic.Int64
	var running sync.WaitGroup
	errs := make([]error, clients)
	for i := range clients {
		running.Go(func() {
			conn, err := rpc.Dial(h.Socket(bed.NBSocket), bed.Patience)
			if errs[i] = err; err != nil {
				return
			}
			defer conn.Close()
			for n := next.Add(1); errs[i] == nil && more(n); n = next.Add(1) {
				errs[i] = insertOne(conn, n)
			}
		})
	}
	running.Wait()
	return errors.Join(errs...)
}

// timeCommits writes through the leader, where stock's clients go.
func (q *quorum) timeCommits() error {
	leader, _, err := q.awaitLeader()
	if err != nil {
		return err
	}
	start := time.Now()
	if err := writeWhile(leader, raftClients, func(n int64) bool { return n <= raftCommits }); err != nil {
		return err
	}
	q.record(fmt.Sprintf("%d one-row commits from %d clients", raftCommits, raftClients), seconds, 3, time.Since(start).Seconds())
	return q.bed.Await(time.Minute, func() error {
		for _, h := range q.members {
			output, err := h.Run("ovn-nbctl", "--no-leader-only", "--bare", "--columns=cidr", "list", "DHCP_Options")
			if rows := strings.Count(output.Stdout, "/24"); rows != raftCommits {
				return errors.Join(fmt.Errorf("%s has %d rows, want %d", h.Name, rows, raftCommits), err)
			}
		}
		return nil
	})
}

func (q *quorum) besides(h *bed.Host) *bed.Host {
	if h == q.members[0] {
		return q.members[1]
	}
	return q.members[0]
}

func (q *quorum) timeFailovers() error {
	var samples []float64
	for range failovers {
		leader, _, err := q.awaitLeader()
		if err != nil {
			return err
		}
		daemon := q.parts(leader.Name + "/db")[0]
		if err := errors.Join(awaitRest(q.parts("m1/db", "m2/db", "m3/db")), daemon.End(syscall.SIGKILL)); err != nil {
			return err
		}
		start := time.Now()
		err = q.bed.Await(time.Minute, func() error { return writeWhile(q.besides(leader), 1, func(n int64) bool { return n == 1 }) })
		samples = append(samples, time.Since(start).Seconds())
		if err := errors.Join(err, bed.Start(daemon)); err != nil {
			return err
		}
	}
	q.record("From killing the leader until a write succeeds", seconds, 0, samples...)
	return nil
}

func (q *quorum) timePod() error {
	samples, err := q.sample(changes[0], inSB)
	if err == nil {
		q.record("To SB: "+changes[0].name, seconds, 0, samples...)
	}
	return err
}

func (q *quorum) timeJoin() error {
	_, before, err := q.awaitLeader()
	if err != nil {
		return err
	}
	var joined atomic.Bool
	writes := make(chan error, 1)
	go func() { writes <- writeWhile(q.members[1], 1, func(int64) bool { return !joined.Load() }) }()
	start := time.Now()
	err = q.addMember()
	took := time.Since(start)
	joined.Store(true)
	_, after, leaderErr := q.awaitLeader()
	if err := errors.Join(err, <-writes, leaderErr); err != nil {
		return err
	} else if before != after {
		return fmt.Errorf("a joining member caused an election: %s, then %s", before, after)
	}
	q.record("A fourth member joins under writes, with no election", seconds, 0, took.Seconds())
	return nil
}

// timeNorthdFailover kills the founder, which leads and has the active northd.
func (q *quorum) timeNorthdFailover() (err error) {
	q.client.close()
	if q.client, err = connect(q.members[1]); err != nil {
		return err
	}
	if err := errors.Join(awaitRest(q.parts("m1/db", "m2/db", "m3/db", "m4/db")), q.parts("m1/db")[0].End(syscall.SIGKILL)); err != nil {
		return err
	}
	took, err := q.client.commit(inSB)
	if err != nil {
		return err
	}
	q.record("From killing the leader and its northd until SB follows", seconds, 0, took.Seconds())
	return q.checkCluster()
}
