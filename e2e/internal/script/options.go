package script

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"ovngo/e2e/internal/bed"
)

// options holds a command's KEY=VALUE words. Reading one uses it up, and finish
// reports those that were malformed or never read.
type options struct {
	values map[string]string
	words  []string // all the other words
	err    error
}

func parseOptions(args []string) *options {
	o := &options{values: map[string]string{}}
	for _, arg := range args {
		if key, value, ok := strings.Cut(arg, "="); ok {
			o.values[key] = value
		} else {
			o.words = append(o.words, arg)
		}
	}
	return o
}

func option[T any](o *options, key string, parse func(string) (T, error)) (value T) {
	text, ok := o.values[key]
	if !ok {
		return value
	}
	delete(o.values, key)
	value, err := parse(text)
	if err != nil {
		o.err = errors.Join(o.err, fmt.Errorf("%s: %w", key, err))
	}
	return value
}

func (o *options) text(key string) string {
	return option(o, key, func(s string) (string, error) { return s, nil })
}

func (o *options) address(key string) netip.Addr   { return option(o, key, netip.ParseAddr) }
func (o *options) mac(key string) net.HardwareAddr { return option(o, key, net.ParseMAC) }
func (o *options) port(key string) uint16          { return option(o, key, parsePort) }

func (o *options) ttl() uint8 {
	return option(o, "ttl", func(s string) (uint8, error) {
		n, err := strconv.ParseUint(s, 10, 8)
		return uint8(n), err
	})
}

// tag reads vlan=N, which is 802.1Q unless the word 802.1ad is given too.
func (o *options) tag() bed.Tag {
	switch vlan := o.port("vlan"); {
	case vlan == 0:
		return bed.Tag{}
	case o.flag("802.1ad"):
		return bed.Tag{Kind: bed.ServiceTag, VLAN: vlan}
	default:
		return bed.Tag{Kind: bed.CustomerTag, VLAN: vlan}
	}
}

// flag uses up a plain word.
func (o *options) flag(word string) bool {
	before := len(o.words)
	o.words = slices.DeleteFunc(o.words, func(w string) bool { return w == word })
	return len(o.words) < before
}

func (o *options) finish() error {
	if len(o.values) > 0 {
		return fmt.Errorf("unknown option %s", strings.Join(slices.Sorted(maps.Keys(o.values)), ", "))
	}
	return o.err
}

func parsePort(s string) (uint16, error) {
	n, err := strconv.ParseUint(s, 10, 16)
	return uint16(n), err
}
