package controller

import (
	"cmp"
	"strconv"
	"time"

	"ovngo/internal/engine"
)

const (
	keyRemoteProbe   = "ovn-remote-probe-interval"
	keyOpenFlowProbe = "ovn-openflow-probe-interval"

	minOpenFlowProbe = 5 * time.Second
)

// probes is how long each connection may be silent before it is tested.
type probes struct {
	southbound time.Duration // zero leaves it to the client, and a negative one is never
	openFlow   time.Duration // zero is never
}

var probeIntervals = engine.NewIndex[only, probes](program, "probe intervals")

func init() { system.each(readProbes) }

func readProbes(r *engine.Run, _ only) {
	var p probes
	if interval, ok := durationSetting(r, keyRemoteProbe, time.Millisecond); ok {
		if p.southbound = interval; interval == 0 {
			p.southbound = -1
		}
	}
	if interval, _ := durationSetting(r, keyOpenFlowProbe, time.Second); interval > 0 {
		p.openFlow = max(interval, minOpenFlowProbe)
	}
	probeIntervals.Add(r, only{}, p)
}

func durationSetting(r *engine.Run, key string, unit time.Duration) (time.Duration, bool) {
	text := setting(r, key)
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil && text != "" {
		reportSetting(r, "%s=%q is not a whole number from 0 to %d, so the default is used", key, text, 1<<31-1)
	}
	return time.Duration(n) * unit, err == nil
}

// followProbes gives the present connections their intervals.
func (l *loop) followProbes() {
	p, _ := probeIntervals.Only(l.core.engine.Peek(), only{})
	if client, ok := cmp.Or(l.source, l.config.SB).(interface{ SetProbe(time.Duration) }); ok {
		client.SetProbe(p.southbound)
	}
	if l.link != nil {
		l.link.sw.SetProbe(p.openFlow)
	}
}
