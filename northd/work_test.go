package northd

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// network is a router with one large switch and many small ones. One port
// group and one address set hold every port.
type network struct {
	router, first, group, set ovsdb.UUID
}

func podAddress(n int) (mac, ip string) {
	return fmt.Sprintf("02:00:00:00:%02x:%02x", n>>8, n&255), fmt.Sprintf("10.1.%d.%d", n>>8, n&255)
}

func (n network) addPod(e *edit, on ovsdb.UUID, i int) {
	mac, ip := podAddress(i)
	port := e.addPort(on, fmt.Sprint("pod", i), fmt.Sprintf("%s %s fd00::%x", mac, ip, i))
	e.include(nb.PortGroupColumns.Ports.Column, n.group, ovsdb.Reference(port))
	e.include(nb.AddressSetColumns.Addresses.Column, n.set, ovsdb.String(ip))
}

func (n network) addSubnet(e *edit, i int) ovsdb.UUID {
	s := e.addSwitch(fmt.Sprint("switch", i))
	e.attach(n.router, s, fmt.Sprint("rp", i), fmt.Sprintf("02:01:00:00:%02x:%02x", i>>8, i&255), fmt.Sprintf("10.%d.%d.1/24", 100+i>>8, i&255))
	return s
}

func buildNetwork(s *site, ports int) (n network) {
	s.register("hv1", "", "geneve")
	s.register("hv2", "", "geneve")
	s.change(func(e *edit) {
		n.router = e.addRouter("router")
		n.group, n.set = e.insert(nb.PortGroupColumns.Name.To("all")), e.insert(nb.AddressSetColumns.Name.To("pods"))
		n.first = n.addSubnet(e, 0)
		on := n.first
		for i := range ports {
			if i >= ports/2 && i%25 == 0 {
				on = n.addSubnet(e, i/25)
			}
			if n.addPod(e, on, i); i%10 == 0 {
				e.addACL(nb.PortGroupColumns.ACLs.Column, n.group, fmt.Sprint("outport == @all && ip4.src == $pods && tcp.dst == ", i), "allow-related")
				e.addRoute(n.router, fmt.Sprintf("172.16.%d.%d/32", i>>8, i&255), "10.100.0.9")
			}
		}
	})
	return n
}

// smallChanges must each cost the same in any network. A feature adds its own
// from init. The number makes each repetition new.
var smallChanges = map[string]func(n network, e *edit, i int){
	"add a port": func(n network, e *edit, i int) { n.addPod(e, n.first, 20000+i) },
	"add an ACL to a group": func(n network, e *edit, i int) {
		e.addACL(nb.PortGroupColumns.ACLs.Column, n.group, fmt.Sprint("outport == @all && udp.dst == ", i), "allow-related")
	},
	"add an ACL to a switch": func(n network, e *edit, i int) {
		e.addACL(nb.LogicalSwitchColumns.ACLs.Column, n.first, fmt.Sprint("ip4.src == $pods && udp.dst == ", i), "drop")
	},
	"add a route": func(n network, e *edit, i int) { e.addRoute(n.router, fmt.Sprintf("192.168.%d.0/24", i), "10.100.0.9") },
	"add a set member": func(n network, e *edit, i int) {
		e.include(nb.AddressSetColumns.Addresses.Column, n.set, ovsdb.String(fmt.Sprint("192.168.0.", i)))
	},
	"add a switch": func(n network, e *edit, i int) { n.addSubnet(e, 1000+i) },
}

// cost is the work for one change, from the NB commit to rest, databases included.
type cost struct {
	runs, writes, records int
	allocated, stored     int64
}

// measure takes the median of the bytes allocated, and the mean of those still
// held, since tables grow in steps.
func measure(s *site, n network, change func(network, *edit, int)) (c cost) {
	const repeats = 200
	var allocated []int64
	var before, after runtime.MemStats
	s.change(func(e *edit) { change(n, e, 0) })
	held := liveBytes(s)
	stats, writes := s.northd.engine.Stats(), s.writes
	for i := 1; i <= repeats; i++ {
		runtime.ReadMemStats(&before)
		s.change(func(e *edit) { change(n, e, i) })
		runtime.ReadMemStats(&after)
		allocated = append(allocated, int64(after.TotalAlloc-before.TotalAlloc))
	}
	slices.Sort(allocated)
	now := s.northd.engine.Stats()
	return cost{
		runs: now.Runs - stats.Runs, writes: s.writes - writes,
		records:   now.Cells + now.Reads + now.Outputs - stats.Cells - stats.Reads - stats.Outputs,
		allocated: allocated[repeats/2], stored: (liveBytes(s) - held) / repeats,
	}
}

// liveBytes first fills the databases' bounded histories with commits that are always alike.
func liveBytes(s *site) int64 {
	north, south := northGlobal(s.northd.engine.Peek()), southGlobal(s.northd.engine.Peek())
	for i := range 1000 {
		ids := map[string]string{"n": fmt.Sprint(i % 2)}
		s.changeSouth(func(e *edit) { e.set(south.UUID(), sb.SBGlobalColumns.ExternalIDs.To(ids)) })
		s.change(func(e *edit) { e.set(north.UUID(), nb.NBGlobalColumns.ExternalIDs.To(ids)) })
	}
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestWorkDoesNotGrowWithTheNetwork(t *testing.T) {
	names := slices.Sorted(maps.Keys(smallChanges))
	small := map[string]cost{}
	for i, name := range names {
		s := newSite(t)
		n := buildNetwork(s, 100)
		for _, earlier := range names[:i] { // the large network will have their features
			s.change(func(e *edit) { smallChanges[earlier](n, e, 0) })
		}
		small[name] = measure(s, n, smallChanges[name])
	}
	s := newSite(t)
	n := buildNetwork(s, 10000)
	for _, name := range names {
		a, b := small[name], measure(s, n, smallChanges[name])
		t.Logf("%s: %+v at 100 ports, %+v at 10,000", name, a, b)
		if a.runs == 0 || a.writes == 0 {
			t.Errorf("%s does nothing", name)
		}
		if a.runs != b.runs || a.writes != b.writes || a.records != b.records || b.allocated > 2*a.allocated || b.stored > 2*a.stored {
			t.Errorf("%s costs more in the large network: %+v against %+v", name, b, a)
		}
	}
	if found := s.problems(); len(found) > 0 {
		t.Errorf("the network has problems, such as %v", found[0])
	}
}
