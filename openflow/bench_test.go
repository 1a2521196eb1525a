package openflow

import (
	"runtime"
	"testing"
)

const benchFlows = 100_000

func benchFlow(n int) Flow {
	m := tcp.WithUint(Metadata, uint64(n%400)).WithUint(IPv4Dst, uint64(10<<24+n)).WithUint(TCPDst, 80).WithUint(Reg(14), 5)
	return Flow{uint8(n % 40), 100, uint64(n), m, Concat(SetField(Reg(15), Uint(uint64(n))), Resubmit(41))}
}

func loadedClient(br *bridge) *client {
	c := br.client()
	for n := range benchFlows {
		c.SetFlow(benchFlow(n))
	}
	c.syncClean()
	return c
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkRestart times a new client that finds all its flows in place.
func BenchmarkRestart(b *testing.B) {
	br := newBridge(b)
	loadedClient(br).stop()
	for b.Loop() {
		loadedClient(br).stop()
	}
}

// BenchmarkOneChange times a flow from SetFlow to its confirmation, and reports the memory held for each flow.
func BenchmarkOneChange(b *testing.B) {
	br, before := newBridge(b), liveHeap()
	c, n := loadedClient(br), benchFlows
	held := liveHeap() - before
	for b.Loop() {
		c.SetFlow(benchFlow(n))
		c.syncClean()
		n++
	}
	b.ReportMetric(held/benchFlows, "heap-B/flow")
}
