package compile

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

func init() { define(map[lang.Op]encodeFunc{lang.OpForwardingGroup: on((*encoder).forwardingGroup)}) }

// forwardingGroup with liveness takes the ports that are here, and those behind
// a tunnel for as long as the switch holds that tunnel to be alive.
func (e *encoder) forwardingGroup(g lang.ForwardingGroup) openflow.Actions {
	var buckets []openflow.Bucket
	for _, name := range g.Ports {
		key, ok := e.resolver.PortKey(name)
		bucket := openflow.Bucket{Weight: 100, Actions: openflow.Load(layout.OutPort.All(), openflow.Uint(uint64(key))).Then(e.output(lang.OpOutput))}
		if ok && g.Liveness && !e.resolver.IsResident(name) {
			bucket.Watch, ok = e.resolver.TunnelTo(name)
		}
		if ok {
			buckets = append(buckets, bucket)
		}
	}
	return e.group(openflow.Group{Type: openflow.GroupSelect, Selection: openflow.SelectByDPHash(), Buckets: openflow.NewBuckets(buckets...)})
}
