package action

import "ovngo/internal/lang"

// GetFDB sets port to where mac has been learnt, or to "none".
func GetFDB(port, mac Operand) Action { return Statement(port.Name(), "=", call("get_fdb", mac)) }

// LookupFDB sets known if mac has been learnt on port.
func LookupFDB(known, port, mac Operand) Action {
	return Statement(known.Name(), "=", call("lookup_fdb", port, mac))
}

// PutFDB learns that mac is on port.
func PutFDB(port, mac Operand) Action { return Action{call("put_fdb", port, mac) + ";"} }

// BindVirtual binds a virtual port to a parent, and to this chassis.
func BindVirtual(virtual string, parent Operand) Action {
	return Action{"bind_vport(" + lang.Quote(virtual) + ", " + parent.Name() + ");"}
}
