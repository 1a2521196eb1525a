// Package domain reads the domain names that users write for DNS, DHCP and
// router advertisements.
package domain

import (
	"errors"
	"fmt"
	"strings"
)

// The limits of RFC 1035, 2.3.4, for a name as text without its final dot.
const maxLabel, maxName = 63, 253

// Parse checks a name, and returns it without its final dot. It takes ASCII
// letters, digits and the punctuation that needs no escape in a zone file.
func Parse(text string) (string, error) {
	name := strings.TrimSuffix(text, ".")
	if len(name) > maxName {
		return "", fmt.Errorf("a domain name is at most %d characters long", maxName)
	}
	for label := range strings.SplitSeq(name, ".") {
		if label == "" || len(label) > maxLabel || strings.ContainsFunc(label, isForeign) {
			return "", fmt.Errorf("%q is not a domain name, whose labels have 1 to %d ASCII letters, digits, hyphens or underscores", text, maxLabel)
		}
	}
	return name, nil
}

func isForeign(c rune) bool { return c <= ' ' || c > '~' || strings.ContainsRune(`"'(),;@\`, c) }

// ParseList reads one or more names, with commas or spaces between.
func ParseList(text string) ([]string, error) {
	names := Words(text)
	if len(names) == 0 {
		return nil, errors.New("it has no domain name")
	}
	for i := range names {
		var err error
		if names[i], err = Parse(names[i]); err != nil {
			return nil, err
		}
	}
	return names, nil
}

// Words splits a list at commas and spaces.
func Words(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(", \t\r\n", c) })
}

// Append adds a parsed name to a message in the form of RFC 1035, 3.1. With a
// map, which it keeps up, it points to suffixes that the message has (4.1.4).
func Append(message []byte, name string, suffixes map[string]int) []byte {
	const pointer, maxOffset = 0xc0, 0x3fff
	for name != "" {
		if at, ok := suffixes[name]; ok {
			return append(message, pointer|byte(at>>8), byte(at))
		}
		if suffixes != nil && len(message) <= maxOffset {
			suffixes[name] = len(message)
		}
		var label string
		label, name, _ = strings.Cut(name, ".")
		message = append(append(message, byte(len(label))), label...)
	}
	return append(message, 0)
}
