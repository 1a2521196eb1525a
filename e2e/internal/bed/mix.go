package bed

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"sync"
)

// An Origin says whose daemon plays a part.
type Origin int

// The origins of a part.
const (
	Ovngo Origin = iota
	Stock
)

// A Mix gives each part an origin.
type Mix struct {
	Name             string
	Database, Northd Origin
	// Controllers are dealt to the chassis in turn.
	Controllers []Origin
}

// Mixes lists the mixes. The first two give the verdict and prove the scenario;
// the others locate a fault and show that the halves are interchangeable.
var Mixes = []Mix{
	{"ovngo", Ovngo, Ovngo, []Origin{Ovngo}},
	{"stock", Stock, Stock, []Origin{Stock}},
	{"our-central", Ovngo, Ovngo, []Origin{Stock}},
	{"side-by-side", Ovngo, Ovngo, []Origin{Ovngo, Stock}},
	{"our-controller", Stock, Stock, []Origin{Ovngo}},
	{"our-northd", Stock, Ovngo, []Origin{Stock}},
	{"our-database", Ovngo, Stock, []Origin{Stock}},
}

// ParseMixes reads mix names separated by commas. No name, or "all", means all mixes.
func ParseMixes(list string) ([]Mix, error) {
	if list == "" || list == "all" {
		return Mixes, nil
	}
	var known []string
	for _, mix := range Mixes {
		known = append(known, mix.Name)
	}
	var mixes []Mix
	for name := range strings.SplitSeq(list, ",") {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, fmt.Errorf("no mix %q; there are %s", name, strings.Join(known, ", "))
		}
		mixes = append(mixes, Mixes[i])
	}
	return mixes, nil
}

// UsesOvngo reports whether the mix needs the binary.
func (m Mix) UsesOvngo() bool {
	return m.Database == Ovngo || m.Northd == Ovngo || slices.Contains(m.Controllers, Ovngo)
}

// allInOne reports whether one process plays every part on the first chassis.
func (m Mix) allInOne() bool {
	return m.Database == Ovngo && m.Northd == Ovngo && m.Controllers[0] == Ovngo
}

// usesRBAC reports whether chassis reach SB over TLS, in the role ovn-controller.
func (m Mix) usesRBAC() bool { return m.Database == Ovngo }

// StockRelease is the installed OVN's version, such as "23.03.1".
var StockRelease = sync.OnceValues(func() (string, error) {
	output, err := exec.Command("ovn-northd", "--version").Output()
	if err != nil {
		return "", fmt.Errorf("ovn-northd --version: %w", err)
	}
	var release string
	_, err = fmt.Sscanf(string(output), "ovn-northd %s", &release)
	return release, err
})
