package field

import (
	"fmt"
	"regexp"

	"ovngo/northd/internal/match"
)

// What NAT keeps with a packet.
var (
	Flags            = NewNumber("flags")
	ForceSNATForDNAT = NewFlag("flags.force_snat_for_dnat")
	// UseSNATZone marks a packet that turns back into its router as a reply.
	UseSNATZone = NewFlag("flags.use_snat_zone")
)

var setName = regexp.MustCompile(`^[A-Za-z_.][A-Za-z0-9_.]*$`)

// InAddressSet holds when an address is in the set with a name.
func InAddressSet(f IP, name string) (match.Match, error) {
	if !setName.MatchString(name) {
		return match.All, fmt.Errorf("a match cannot name address set %q: use letters, digits, _ and . and begin with no digit", name)
	}
	return match.Compare(f.name, "==", "$"+name), nil
}
