package probe

import (
	"bytes"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"
)

// OfferedRate is what Rate sends, in kbit/s.
const OfferedRate = 8000

// Rate sends a steady stream of frames, and returns the rate at which they reach
// a station, in kbit/s of Ethernet frames. It counts only after bursts and
// queues have had time to fill.
func (s *Station) Rate(frame Frame, hearer *Station) (int, error) {
	const warmUp, window, padding = 500 * time.Millisecond, time.Second, 1200
	mark := fmt.Appendf(nil, "rate %08x", serial())
	packet, err := s.build(frame, append(make([]byte, padding), mark...))
	if err != nil {
		return 0, err
	}
	var bits atomic.Int64
	start := time.Now()
	defer hearer.watch(nil)
	hearer.watch(func(arrived []byte) {
		if at := time.Since(start) - warmUp; at >= 0 && at < window && bytes.HasSuffix(arrived, mark) {
			bits.Add(8 * int64(len(arrived)))
		}
	})
	gap := time.Duration(8*len(packet)) * time.Millisecond / OfferedRate
	for next := start; time.Since(start) < warmUp+window; next = next.Add(gap) {
		time.Sleep(time.Until(next))
		// A sender is told of a frame that a queue on the same kernel drops.
		if _, err := s.wire.Write(packet); err != nil && !errors.Is(err, unix.ENOBUFS) {
			return 0, err
		}
	}
	return int(bits.Load() / window.Milliseconds()), nil
}
