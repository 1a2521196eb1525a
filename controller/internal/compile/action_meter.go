package compile

import (
	"errors"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// Meters is the part of a Resolver that answers for meters and samples. The
// switch has a meter for as long as the flow that asked for it.
type Meters interface {
	// NamedMeter returns the id of a Southbound meter, or zero if there is none.
	NamedMeter(name string) uint32
	// OwnMeter returns the id of a meter, in kbit/s, for this logical flow alone.
	OwnMeter(band openflow.Band) (id uint32, ok bool)
	// Origin returns the flow's cookie and the tunnel key of its datapath.
	Origin() (cookie, datapath uint32)
}

func init() {
	define(map[lang.Op]encodeFunc{
		lang.OpLog:      on((*encoder).log),
		lang.OpSetMeter: on((*encoder).setMeter),
		lang.OpSample:   on((*encoder).sample),
	})
}

func (e *encoder) log(l lang.Log) openflow.Actions {
	entry := layout.LogEntry{Name: l.Name, Verdict: l.Verdict, Severity: l.Severity, Pipeline: e.pipeline}
	spec := openflow.ControllerSpec{Userdata: entry.Userdata()}
	if l.Meter != "" {
		spec.Meter = e.resolver.NamedMeter(l.Meter)
	}
	return openflow.Controller(spec)
}

func (e *encoder) setMeter(m lang.SetMeter) openflow.Actions {
	id, ok := e.resolver.OwnMeter(openflow.Band{Rate: m.Rate, Burst: m.Burst})
	if !ok {
		e.fail(errors.New("no meter id is free"))
	}
	return openflow.ApplyMeter(id)
}

func (e *encoder) sample(s lang.Sample) openflow.Actions {
	cookie, datapath := e.resolver.Origin()
	if s.PointIsFlow {
		s.Point = cookie
	}
	return openflow.Sample(openflow.SampleSpec{
		Probability: s.Probability, CollectorSet: s.CollectorSet,
		ObservationDomain: uint32(s.Domain)<<24 | datapath, ObservationPoint: s.Point,
	})
}
