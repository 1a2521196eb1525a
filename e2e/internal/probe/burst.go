package probe

import (
	"bytes"
	"context"
	"fmt"
	"sync/atomic"
)

// SendAll puts crafted frames on the wire, and watches every station until ctx
// ends. The outcome is "N arrive", or Silence.
func (s *Station) SendAll(ctx context.Context, frames []Frame, stations []*Station) (string, error) {
	mark := fmt.Appendf(nil, "burst %08x", serial())
	var arrivals atomic.Int64
	for _, station := range stations {
		defer station.watch(nil)
		station.watch(func(arrived []byte) {
			if bytes.Contains(arrived, mark) {
				arrivals.Add(1)
			}
		})
	}
	for _, frame := range frames {
		packet, err := s.build(frame, mark)
		if err == nil {
			_, err = s.wire.Write(packet)
		}
		if err != nil {
			return "", err
		}
	}
	if <-ctx.Done(); arrivals.Load() == 0 {
		return Silence, nil
	}
	return fmt.Sprint(arrivals.Load(), " arrive"), nil
}
