package action

import (
	"strconv"
	"strings"
)

// GoToIngress continues in a table of the ingress pipeline.
func GoToIngress(table int) Action {
	return Action{"next(pipeline=ingress, table=" + strconv.Itoa(table) + ");"}
}

// Select sets choice to a number from 1 to n, by a hash of the packet's addresses
// and ports, and goes to the next stage. It needs n to be at least 2.
func Select(choice Operand, n int) Action {
	numbers := make([]string, n)
	for i := range numbers {
		numbers[i] = strconv.Itoa(i + 1)
	}
	return Statement(choice.Name(), "=", "select("+strings.Join(numbers, ", ")+")")
}

// CheckLength sets larger if the frame has more bytes than that.
func CheckLength(larger Operand, bytes int) Action {
	return Statement(larger.Name(), "=", "check_pkt_larger("+strconv.Itoa(bytes)+")")
}

// TooBig4 has the controller make an ICMPv4 error that can name an MTU, and runs inner on that.
func TooBig4(inner ...Action) Action { return nest("icmp4_error", inner) }

// TooBig6 is TooBig4 for ICMPv6.
func TooBig6(inner ...Action) Action { return nest("icmp6_error", inner) }

// AbortSCTP has the controller make an SCTP abort, and runs inner on that.
func AbortSCTP(inner ...Action) Action { return nest("sctp_abort", inner) }

// HandleBFD gives the packet to the controller's BFD speaker.
var HandleBFD = Action{"handle_bfd_msg();"}

// LookupIP sets known if ip has been learnt on port, at any address.
func (n Neighbours) LookupIP(known, port, ip Operand) Action {
	return Statement(known.Name(), "=", call("lookup_"+n.protocol+"_ip", port, ip))
}
