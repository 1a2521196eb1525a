package main

import (
	"encoding/json"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// writeUntilCut commits pairs of rows, one pair a transaction, and returns the
// names of the pairs that were acknowledged before the connection broke.
func (s *sandbox) writeUntilCut(writer string, total *atomic.Int64) (acknowledged []string) {
	conn, err := net.Dial("unix", s.path("ovnnb_db.sock"))
	if err != nil {
		s.Error(err)
		return nil
	}
	defer func() { _ = conn.Close() }()
	for replies := json.NewDecoder(conn); ; total.Add(1) {
		name := fmt.Sprintf("%s_%d", writer, len(acknowledged))
		fmt.Fprintf(conn, `{"id": 0, "method": "transact", "params": ["OVN_Northbound",
			{"op": "insert", "table": "Address_Set", "row": {"name": %[1]q}},
			{"op": "insert", "table": "Logical_Switch", "row": {"name": %[1]q}}]}`, name)
		var reply struct{ Result []struct{ UUID []string } }
		if replies.Decode(&reply) != nil {
			return acknowledged
		}
		if len(reply.Result) != 2 || reply.Result[1].UUID == nil {
			s.Errorf("transaction %s failed: %v", name, reply)
			return acknowledged
		}
		acknowledged = append(acknowledged, name)
	}
}

// killUnderLoad kills the server after some commits, while more are in flight.
func (s *sandbox) killUnderLoad(server *process, round int, commits int64) (acknowledged []string) {
	var writers sync.WaitGroup
	var total atomic.Int64
	results := make([][]string, 8)
	for i := range results {
		writers.Go(func() { results[i] = s.writeUntilCut(fmt.Sprintf("r%d_w%d", round, i), &total) })
	}
	s.await("the load", func() bool { return total.Load() >= commits || s.Failed() })
	server.kill()
	writers.Wait()
	for _, names := range results {
		acknowledged = append(acknowledged, names...)
	}
	return acknowledged
}

func (s *sandbox) names(table string) map[string]bool {
	names := map[string]bool{}
	for name := range strings.FieldsSeq(s.run("ovn-nbctl --bare --columns=name list " + table)) {
		names[name] = true
	}
	return names
}

func (s *sandbox) survivesKills(command string) {
	var acknowledged []string
	server := s.start(command)
	for round, commits := range []int64{1, 40, 150, 300} {
		acknowledged = append(acknowledged, s.killUnderLoad(server, round, commits)...)
		server = s.start(command)
		sets, switches := s.names("Address_Set"), s.names("Logical_Switch")
		for _, name := range acknowledged {
			if !sets[name] {
				s.Fatalf("after kill %d, the acknowledged transaction %s is lost", round, name)
			}
		}
		for name := range sets {
			if !switches[name] || len(sets) != len(switches) {
				s.Fatalf("after kill %d, a transaction is half applied: %d sets and %d switches, at %s", round, len(sets), len(switches), name)
			}
		}
	}
}

func TestKilledCentralLosesNothing(t *testing.T) {
	s := newSite(t)
	s.survivesKills("ovngo central")
	s.run("ovn-nbctl --wait=sb ls-add afterwards")
	datapaths := strings.Fields(s.run("ovn-sbctl --bare --columns=tunnel_key list Datapath_Binding"))
	if switches := s.names("Logical_Switch"); len(datapaths) != len(switches) {
		t.Errorf("%d switches have %d datapaths", len(switches), len(datapaths))
	}
}

func TestKilledServerLosesNothing(t *testing.T) {
	s := newSite(t)
	s.run("ovsdb-tool create nb.db /usr/share/ovn/ovn-nb.ovsschema")
	s.survivesKills("ovngo ovsdb-server nb.db --remote=punix:ovnnb_db.sock")
}
