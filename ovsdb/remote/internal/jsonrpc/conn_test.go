package jsonrpc

import (
	"context"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProbesKeepALivePeerAndDropASilentOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := net.Pipe()
		conn, peer := NewConn(t.Context(), near, 1000, nil), NewConn(t.Context(), far, 1000, nil)
		conn.SetProbe(5 * time.Second)
		go func() { _, _ = readAll(conn.Reader) }()
		for range 3 {
			probe, err := peer.Read()
			if err != nil || probe.Method != "echo" || string(probe.ID) != `"echo"` || !conn.Idle() {
				t.Fatalf("got %+v, %v", probe, err)
			}
			time.Sleep(4 * time.Second)
			peer.Send(func(o *Output) { o.Reply(probe.ID, probe.Params) })
		}
		silentSince := time.Now()
		<-conn.Context().Done()
		if cause := context.Cause(conn.Context()); !strings.Contains(cause.Error(), "probe") || time.Since(silentSince) != 10*time.Second {
			t.Errorf("closed after %v: %v", time.Since(silentSince), cause)
		}
	})
}

func TestOurOwnDelayIsNotHeldAgainstThePeer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := net.Pipe()
		conn := NewConn(t.Context(), near, 1000, nil)
		conn.SetProbe(time.Second)
		time.Sleep(time.Minute)
		if err := context.Cause(conn.Context()); err != nil {
			t.Errorf("closed while nobody was reading: %v", err)
		}
	})
}
