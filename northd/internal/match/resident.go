package match

import "ovngo/internal/lang"

// Resident holds on the chassis that has a port, whatever the packet.
func Resident(port string) Match { return Symbol("is_chassis_resident(" + lang.Quote(port) + ")") }
