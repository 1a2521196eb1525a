package northd

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// bindingDraft is a switch port's Port_Binding while it is being put together.
type bindingDraft struct {
	kind, options ovsdb.Value
	columns       []ovsdb.Value
}

// set gives values to further columns.
func (b *bindingDraft) set(values ...ovsdb.Value) { b.columns = append(b.columns, values...) }

// setOption does nothing if the value is empty.
func (b *bindingDraft) setOption(key, value string) { b.options = withKey(b.options, key, value) }

var bindingDetails []func(*engine.Run, switchPort, *bindingDraft)

// describeBinding declares what a feature adds to the bindings of switch ports.
// Features call it from init, and no two set the same column or option.
func describeBinding(detail func(*engine.Run, switchPort, *bindingDraft)) {
	bindingDetails = append(bindingDetails, detail)
}

func init() { switchPorts.Each(bindSwitchPort) }

// bindSwitchPort copies what chassis and their agents need to know of a port.
func bindSwitchPort(r *engine.Run, p switchPort) {
	b := bindingDraft{kind: portColumns.Type.To(p.row.Type(r)), options: portColumns.Options.From(p.row.Options(r))}
	if p.isRouter(r) {
		b.kind, b.options = p.routerLink(r)
	}
	for _, detail := range bindingDetails {
		detail(r, p, &b)
	}
	ids := p.row.ExternalIDs(r)
	b.set(b.kind, b.options,
		portColumns.MAC.From(p.row.Addresses(r)),
		portColumns.PortSecurity.From(p.row.PortSecurity(r)),
		withKey(portColumns.ExternalIDs.From(ids), "name", ids.Get("neutron:port_name")))
	p.bind(r, p.on.datapath, b.columns...)
}
