package dhcp

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"ovngo/internal/domain"
	"ovngo/internal/lang"
)

// An Option has been checked, and is spelt so that every controller takes it.
type Option struct {
	Definition
	value string
	size  int
}

// String is the option as an argument of put_dhcp_opts or put_dhcpv6_opts.
func (o Option) String() string { return o.Name + " = " + o.value }

// Value is the part after the equals sign.
func (o Option) Value() string { return o.value }

// Size is how many bytes the option takes in a reply.
func (o Option) Size() int { return o.size }

// Parse reads an option as users write it. A string needs no quotes.
func (v *Version) Parse(name, text string) (Option, error) {
	d, known := v.Lookup(name)
	if !known {
		return Option{}, fmt.Errorf("%s has no such option", v.Name)
	}
	values, err := parseValues(d.Type, strings.TrimSpace(text))
	if err != nil {
		return Option{}, err
	}
	encoded, err := v.Append(nil, d, values)
	if err != nil {
		return Option{}, err
	}
	texts := make([]string, len(values))
	for i, c := range values {
		texts[i] = format(d.Type, c)
	}
	value := strings.Join(texts, ", ")
	if len(texts) > 1 {
		value = "{" + value + "}"
	}
	return Option{d, value, len(encoded)}, nil
}

func parseValues(t Type, text string) ([]lang.Constant, error) {
	isText := t == String || t == HostID || t == Domains || t == Domain
	if isText && !strings.HasPrefix(text, `"`) && !strings.HasPrefix(text, "{") {
		text = lang.Quote(text)
	}
	return lang.ParseValues(text)
}

// format spells a value that Append has taken.
func format(t Type, c lang.Constant) string {
	switch {
	case t == Domains: // stock controllers split at commas alone
		names, _ := domain.ParseList(c.Text)
		return lang.Quote(strings.Join(names, ","))
	case c.Kind == lang.String:
		return lang.Quote(c.Text)
	case t == HostID:
		return lang.Quote(c.Addr().String())
	case c.Kind == lang.Ethernet:
		return strings.ReplaceAll(fmt.Sprintf("% x", lowBytes(c, 6)), " ", ":")
	case c.Masked:
		length, _ := prefixLength(c)
		return netip.PrefixFrom(c.Addr(), length).String()
	case c.Kind == lang.IPv4 || c.Kind == lang.IPv6:
		return c.Addr().String()
	}
	return strconv.FormatUint(c.Value.Lo, 10)
}
