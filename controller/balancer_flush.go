package controller

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/openflow"
)

var (
	// translations has what local balancers do, and flushedTranslations the part of it with ct_flush.
	translations        = engine.NewSet[openflow.Translation](program, "translations")
	flushedTranslations = engine.NewSet[openflow.Translation](program, "translations to flush")
)

func noteTranslation(r *engine.Run, s service, backend netip.AddrPort, flush bool) {
	t := openflow.Translation{Protocol: s.transport.Number, From: s.vip, To: backend}
	if translations.Add(r, t); flush {
		flushedTranslations.Add(r, t)
	}
}

// retired follows the backends with ct_flush that go, whose connections must go too.
type retired struct{ touched map[openflow.Translation]only }

func (x *retired) follow(e *engine.Engine) {
	flushedTranslations.Watch(e, func(t openflow.Translation) { put(&x.touched, t, only{}) })
}

// stage spares a translation that some balancer still has. It needs a complete view.
func (x *retired) stage(r *engine.Run, flush func(openflow.Translation)) (some bool) {
	for t := range x.touched {
		if !translations.Has(r, t) {
			flush(t)
			some = true
		}
	}
	x.touched = nil
	return some
}
