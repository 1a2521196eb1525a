package action

import (
	"strings"

	"ovngo/internal/lang"
)

// Spread outputs each flow of packets to one of the ports. With liveness it
// passes over those behind a tunnel that is down.
func Spread(liveness bool, ports []string) Action {
	quoted := make([]string, len(ports))
	for i, port := range ports {
		quoted[i] = lang.Quote(port)
	}
	arguments := "childports=" + strings.Join(quoted, ",")
	if liveness {
		arguments = "liveness=true, " + arguments
	}
	return Action{"fwd_group(" + arguments + ");"}
}
