package action

import (
	"fmt"
	"net/netip"
	"strings"

	"ovngo/internal/endpoint"
	"ovngo/internal/lang"
)

var (
	// TrackBalanced is Track, and also translates a connection that has been balanced.
	TrackBalanced = Action{"ct_lb_mark;"}
	// HairpinSNAT gives a packet that was balanced to its own sender another source.
	HairpinSNAT = Action{"ct_snat_to_vip;"}
)

// Backends is a list of backends, which may have template variables. The zero value is empty.
type Backends struct{ text string }

// BackendsOf lists addresses.
func BackendsOf(list ...netip.AddrPort) Backends {
	texts := make([]string, len(list))
	for i, b := range list {
		texts[i] = endpoint.Format(b)
	}
	return Backends{strings.Join(texts, ",")}
}

// TemplateBackends reads a list in which an address, a port or a whole run of
// backends may be a variable. Where some are bad, it returns the rest as well as an error.
func TemplateBackends(list string, ipv6 bool) (Backends, error) {
	items, err := endpoint.Items(list)
	valid := items[:0]
	for _, item := range items {
		host, port, hasPort := endpoint.Split(item)
		ip, bad := netip.ParseAddr(host)
		_, isPort := endpoint.ParsePort(port)
		if (lang.IsVariable(host) || bad == nil && ip.Zone() == "" && ip.Is6() == ipv6) && (!hasPort || isPort || lang.IsVariable(port)) {
			valid = append(valid, item)
		} else if err == nil {
			err = fmt.Errorf("%q is not ^VARIABLE or an address of the balancer's address-family, with or without a port or :^VARIABLE", item)
		}
	}
	return Backends{strings.Join(valid, ",")}, err
}

// SNATMark is what a router's balancer records in a connection about its source.
type SNATMark string

// The marks.
const (
	NoSNATMark SNATMark = ""
	SkipSNAT   SNATMark = "skip_snat"
	ForceSNAT  SNATMark = "force_snat"
)

// Balance translates a new connection to one of the backends, and goes to the
// next stage. hashFields lists Open vSwitch's fields between commas, or is empty.
func Balance(backends Backends, hashFields string, mark SNATMark) Action {
	text := "ct_lb_mark(backends=" + backends.text
	if hashFields != "" {
		text += "; hash_fields=" + lang.Quote(hashFields)
	}
	if mark != NoSNATMark {
		text += "; " + string(mark)
	}
	return Action{text + ");"}
}

// CheckHairpin sets found if the packet was balanced to its own sender.
func CheckHairpin(found Operand) Action { return Statement(found.Name(), "=", call("chk_lb_hairpin")) }

// CheckHairpinReply sets found if the packet answers one that was.
func CheckHairpinReply(found Operand) Action {
	return Statement(found.Name(), "=", call("chk_lb_hairpin_reply"))
}

// CheckAffinity sets found, and the registers of a backend, if the sender has had one for this VIP.
func CheckAffinity(found Operand) Action { return Statement(found.Name(), "=", call("chk_lb_aff")) }

// LearnAffinity remembers the sender's backend until that has gone unused for some seconds.
func LearnAffinity(vip, backend netip.AddrPort, protocol string, seconds int) Action {
	text := fmt.Sprintf("commit_lb_aff(vip = %q, backend = %q", endpoint.Format(vip), endpoint.Format(backend))
	if vip.Port() != 0 {
		text += ", proto = " + protocol
	}
	return Action{fmt.Sprintf("%s, timeout = %d);", text, seconds)}
}

// ReportEmpty has the controller write a Controller_Event for a VIP without backends.
func ReportEmpty(vip, protocol, balancer string) Action {
	return Action{fmt.Sprintf("trigger_event(event = %q, vip = %s, protocol = %s, load_balancer = %s);",
		lang.EmptyBackends, lang.Quote(vip), lang.Quote(protocol), lang.Quote(balancer))}
}

// TakeProbeAnswer hands a backend's answer to a health check to the controller.
func TakeProbeAnswer(port Operand) Action { return Action{call("handle_svc_check", port) + ";"} }
