package remote

import (
	"fmt"
	"io"
	"net"
	"sync"
	"syscall"
	"testing"

	"ovngo/ovsdb"
	"ovngo/ovsdb/remote/internal/jsonrpc"
	"ovngo/schema/sb"
)

// reportCPU measures the whole process, clients included, until its result is called.
func reportCPU(b *testing.B) func() {
	used := func() int64 {
		var usage syscall.Rusage
		check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return usage.Utime.Nano() + usage.Stime.Nano()
	}
	start := used()
	return func() { b.ReportMetric(float64(used()-start)/float64(b.N), "cpu-ns/op") }
}

// fillSouth makes datapaths, and logical flows spread over them.
func fillSouth(b *testing.B, datapaths, flows int) (*testServer, []ovsdb.UUID) {
	s := serveDatabase(b, openDatabase(b, "", sb.Schema), ServerOptions{})
	var txn ovsdb.Transaction
	ids := make([]ovsdb.UUID, datapaths)
	for i := range ids {
		ids[i] = ovsdb.NewUUID()
		txn.Insert(ovsdb.NewRow(sb.DatapathBindingTable.Table, ids[i], sb.DatapathBindingColumns.TunnelKey.To(int64(i+1))))
	}
	for c, i := sb.LogicalFlowColumns, 0; i < flows; i++ {
		txn.Insert(ovsdb.NewRow(sb.LogicalFlowTable.Table, ovsdb.NewUUID(), c.LogicalDatapath.To(sb.DatapathBinding(ids[i%datapaths])),
			c.Pipeline.To("ingress"), c.TableID.To(9), c.Priority.To(50), c.Match.To(fmt.Sprintf(`inport == "p%d" && ip4`, i)),
			c.Actions.To("next;"), c.ExternalIDs.To(map[string]string{"source": "acl.go", "stage-name": "ls_in_acl"})))
	}
	check(b, s.db.Transact(b.Context(), &txn))
	return s, ids
}

func BenchmarkDownload200000Rows(b *testing.B) {
	s, _ := fillSouth(b, 500, 200_000)
	for _, clients := range []int{1, 10} {
		b.Run(fmt.Sprint(clients, " bare clients"), func(b *testing.B) {
			defer reportCPU(b)()
			for b.Loop() {
				fresh := serveDatabase(b, s.db, ServerOptions{}) // with nothing cached
				var all sync.WaitGroup
				for range clients {
					p := connect(b, fresh.remote)
					p.send("1", "monitor_cond", `"OVN_Southbound",1,{"Logical_Flow":{}}`)
					check(b, p.socket.(*net.UnixConn).CloseWrite())
					all.Go(func() {
						for buffer, err := make([]byte, 1<<20), error(nil); err == nil; {
							_, err = p.socket.Read(buffer)
						}
					})
				}
				all.Wait()
			}
		})
	}
	b.Run("our client", func(b *testing.B) {
		defer reportCPU(b)()
		client := must(NewClient(s.remote, sb.Schema, ClientOptions{}))
		for b.Loop() {
			session := client.Open(ovsdb.Subscription{Tables: []ovsdb.TableSubscription{{Table: sb.LogicalFlowTable.Table}}})
			for !session.Take().Synced {
				<-session.Ready()
			}
			session.Close()
		}
	})
}

// BenchmarkCommit inserts one flow and reads its update and reply, while other clients monitor ten datapaths each.
func BenchmarkCommit(b *testing.B) {
	for _, monitors := range []int{0, 500} {
		b.Run(fmt.Sprint(monitors, " other monitors"), func(b *testing.B) {
			s, datapaths := fillSouth(b, 500, 0)
			for i := range monitors {
				p, where := connect(b, s.remote), array{}
				for j := range 10 {
					where = append(where, array{"logical_datapath", "==", array{"uuid", datapaths[(i+j)%500].String()}})
				}
				p.call("monitor_cond", `"OVN_Southbound",1,{"Logical_Flow":{"where":`+text(where)+"}}")
				go func() { _, _ = io.Copy(io.Discard, p.socket) }()
			}
			p := connect(b, s.remote)
			p.call("monitor_cond", `"OVN_Southbound",1,{"Logical_Flow":{}}`)
			replies := jsonrpc.NewReader(p.socket, 1<<20, nil)
			b.ReportAllocs()
			defer reportCPU(b)()
			for i := 0; b.Loop(); i++ {
				must(fmt.Fprintf(p.socket, `{"id":1,"method":"transact","params":["OVN_Southbound",{"op":"insert","table":"Logical_Flow",`+
					`"row":{"logical_datapath":["uuid","%s"],"pipeline":"ingress","match":"%d"}}]}`, datapaths[i%500], i))
				for must(replies.Read()).Method != "" {
				}
			}
		})
	}
}
