package openflow

import (
	"context"
	"net/netip"
)

// A Translation names the tracked connections, in any zone, whose destination was translated from From to To. A port
// or protocol of 0 stands for any.
type Translation struct {
	Protocol uint8
	From, To netip.AddrPort
}

// FlushConnections stages the erasure of connections. It happens after the commit's flows have gone in, so that the
// old flows cannot make them anew. Open vSwitch before 3.1 cannot do it, which is logged.
func (s *Switch) FlushConnections(t Translation) {
	stage(s, &s.staged.translations, t, setTo(struct{}{}))
}

func (r *reconciler) flushConnections(ctx context.Context, c *Conn) error {
	if len(r.translations) == 0 {
		return nil
	}
	refusals, err := r.modify(ctx, c, func(b *batch) {
		for t := range r.translations {
			b.flushConnections(t)
		}
	})
	if err != nil {
		return err
	}
	r.translations = nil
	for _, refusal := range refusals {
		r.log.Warn("connections were not flushed; that needs Open vSwitch 3.1 or later", "error", refusal, "requests", len(refusals))
		break
	}
	return nil
}

// The properties of NXT_CT_FLUSH, and those within a tuple.
const (
	flushOriginal, flushReply = 0, 1

	tupleSource, tupleDestination         = 0, 1
	tupleSourcePort, tupleDestinationPort = 2, 3
)

func (b *batch) flushConnections(t Translation) uint32 {
	return b.finish(b.startNicira(nxFlushConnections).u8(t.Protocol).zeros(7).
		property(flushOriginal, tupleEnd(t.From, tupleDestination, tupleDestinationPort)).
		property(flushReply, tupleEnd(t.To, tupleSource, tupleSourcePort)))
}

// tupleEnd gives an IPv4 address in its IPv6 form. Nested properties begin 8 bytes into theirs.
func tupleEnd(end netip.AddrPort, addressKind, portKind uint16) []byte {
	address := end.Addr().As16()
	w := writer{}.zeros(4).property(addressKind, address[:])
	if end.Port() != 0 {
		w = w.property(portKind, writer{}.u16(end.Port()))
	}
	return w
}
