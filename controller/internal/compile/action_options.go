package compile

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"

	"ovngo/controller/internal/layout"
	"ovngo/internal/advert"
	"ovngo/internal/dhcp"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// An OptionResolver is a Resolver that follows the Southbound tables of options.
// With any other, the options are those of package dhcp, and a bad one fails its flow.
type OptionResolver interface {
	// DHCPOption returns an option's definition.
	DHCPOption(v *dhcp.Version, name string) (dhcp.Definition, bool)
	// SkipOption is told of an option that the flow is compiled without.
	SkipOption(error)
}

func init() {
	define(map[lang.Op]encodeFunc{
		lang.OpPutDHCPOpts:   putDHCP(dhcp.V4, layout.OpcodePutDHCP, dhcp.OfferedIP),
		lang.OpPutDHCPv6Opts: putDHCP(dhcp.V6, layout.OpcodePutDHCPv6, dhcp.ServerID6),
		lang.OpPutNDRAOpts:   on((*encoder).putAdvertisement),
		lang.OpDNSLookup:     on((*encoder).dnsLookup),
		lang.OpIGMP:          on((*encoder).snoop),
	})
}

// ask pauses the packet for a handler, which sets the result if it answers.
func (e *encoder) ask(opcode layout.Opcode, result lang.Ref, arguments []byte) openflow.Actions {
	bit := subfield(result)
	userdata, ok := layout.AppendResult(opcode.Userdata(), bit)
	var store openflow.Actions
	if !ok { // a handler can only set a bit of a register
		bit, store = layout.FlagLookupMAC, openflow.Move(layout.FlagLookupMAC, bit)
		userdata, _ = layout.AppendResult(userdata, bit)
	}
	pause := openflow.Controller(openflow.ControllerSpec{Userdata: append(userdata, arguments...), Pause: true})
	if e.Meter != 0 { // Open vSwitch 3.1 ignores the meter of a controller action that pauses
		pause = openflow.ApplyMeter(e.Meter).Then(pause)
	}
	return openflow.Concat(zeroed(bit), pause, store)
}

func (e *encoder) dnsLookup(c lang.Call) openflow.Actions {
	return e.ask(layout.OpcodeDNSLookup, c.Result, nil)
}

func (e *encoder) snoop(lang.Op) openflow.Actions { return e.controller(layout.OpcodeIGMP.Userdata()) }

func (e *encoder) skipOption(op lang.Op, name string, cause error) {
	err := fmt.Errorf("option %s of %s: %w", name, op, cause)
	if r, ok := e.resolver.(OptionResolver); ok {
		r.SkipOption(err)
	} else {
		e.fail(err)
	}
}

func (e *encoder) dhcpOption(v *dhcp.Version, name string) (dhcp.Definition, bool) {
	if r, ok := e.resolver.(OptionResolver); ok {
		return r.DHCPOption(v, name)
	}
	return v.Lookup(name)
}

// putDHCP passes the options to the handler in the form that they have on the wire.
func putDHCP(v *dhcp.Version, opcode layout.Opcode, required uint16) encodeFunc {
	return on(func(e *encoder, put lang.PutOptions) openflow.Actions {
		var list []byte
		complete := false
		for _, o := range put.Options {
			d, known := e.dhcpOption(v, o.Name)
			err := errors.New("the Southbound database does not define it")
			if known {
				list, err = v.Append(list, d, o.Values)
			}
			if err != nil {
				e.skipOption(put.Op, o.Name, err)
			}
			complete = complete || err == nil && d.Code == required
		}
		if !complete {
			i := slices.IndexFunc(v.Definitions, func(d dhcp.Definition) bool { return d.Code == required })
			e.fail(fmt.Errorf("%s needs the option %s", put.Op, v.Definitions[i].Name))
		}
		return e.ask(opcode, put.Result, list)
	})
}

// putAdvertisement passes the whole message, which is the same for every solicitation.
func (e *encoder) putAdvertisement(put lang.PutOptions) openflow.Actions {
	var config advert.Config
	for _, o := range put.Options {
		var err error
		switch c := o.Values[0]; {
		case len(o.Values) > 1:
			err = errors.New("it takes one value")
		case o.Name == "slla" && c.Kind == lang.Ethernet:
			config.MAC = openflow.Value(c.Value).MAC()
		default:
			err = config.Set(o.Name, optionText(c))
		}
		if err != nil {
			e.skipOption(put.Op, o.Name, err)
		}
	}
	if config.Mode == "" || config.MAC == [6]byte{} {
		e.fail(fmt.Errorf("%s needs the options addr_mode and slla", put.Op))
	}
	message, err := config.Marshal()
	e.fail(err)
	return e.ask(layout.OpcodePutRA, put.Result, message)
}

func optionText(c lang.Constant) string {
	switch {
	case c.Kind == lang.IPv6 && c.Masked:
		return netip.PrefixFrom(c.Addr(), 128-lang.Ones(128).AndNot(c.Mask).Len()).String()
	case c.Kind == lang.IPv6:
		return c.Addr().String()
	case c.IsInteger():
		return strconv.FormatUint(c.Value.Lo, 10)
	}
	return c.Text
}
