package action

// Neighbours is one of the two tables that controllers fill from MAC_Binding.
type Neighbours struct{ protocol string }

// The neighbour tables of IPv4 and IPv6.
var (
	ARPTable = Neighbours{"arp"}
	NDTable  = Neighbours{"nd"}
)

// Get sets eth.dst to the address learnt for ip on port, or to zero.
func (n Neighbours) Get(port, ip Operand) Action {
	return Action{call("get_"+n.protocol, port, ip) + ";"}
}

// Put learns that ip is at mac on port.
func (n Neighbours) Put(port, ip, mac Operand) Action {
	return Action{call("put_"+n.protocol, port, ip, mac) + ";"}
}

// Lookup sets known if ip has been learnt at mac on port.
func (n Neighbours) Lookup(known, port, ip, mac Operand) Action {
	return Statement(known.Name(), "=", call("lookup_"+n.protocol, port, ip, mac))
}
