package lang

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Quote returns s as a string constant. Whatever s holds, the result is one
// token on one line. A NUL or broken UTF-8, which no OVSDB string holds, gives
// a constant that the parsers refuse.
func Quote(s string) string {
	if !strings.ContainsFunc(s, needsEscape) {
		return `"` + s + `"`
	}
	b := append(make([]byte, 0, len(s)+8), '"')
	for i := range len(s) {
		switch c := s[i]; {
		case c < ' ':
			b = fmt.Appendf(b, `\u%04x`, c)
		case c == '"' || c == '\\':
			b = append(b, '\\', c)
		default:
			b = append(b, c)
		}
	}
	return string(append(b, '"'))
}

func needsEscape(r rune) bool { return r < ' ' || r == '"' || r == '\\' }

// unquote decodes a string constant. Its escapes are JSON's, but unlike JSON it
// may hold control characters as they are.
func unquote(literal string) (s string, err error) {
	s = literal[1 : len(literal)-1]
	if !utf8.ValidString(s) {
		return "", errors.New("the string is not UTF-8")
	}
	if strings.Contains(s, `\`) {
		if s, err = unescape(literal); err != nil {
			return "", err
		}
	}
	if strings.Contains(s, "\x00") {
		return "", errors.New("a string cannot hold a NUL")
	}
	return s, nil
}

func unescape(literal string) (string, error) {
	errEscape := errors.New("the string has a bad escape; the escapes are JSON's")
	strict := make([]byte, 0, len(literal))
	for i := 0; i < len(literal); i++ {
		switch c := literal[i]; {
		case c == '\\':
			strict = append(strict, c, literal[i+1])
			i++
		case c < ' ':
			strict = fmt.Appendf(strict, `\u%04x`, c)
		default:
			strict = append(strict, c)
		}
	}
	var s string
	if json.Unmarshal(strict, &s) != nil {
		return "", errEscape
	}
	// The decoder turns half a surrogate pair into U+FFFD, where Open vSwitch refuses it.
	const replacement = "\uFFFD"
	written := strings.Count(literal, replacement) + strings.Count(strings.ToLower(literal), `\ufffd`)
	if strings.Count(s, replacement) > written {
		return "", errEscape
	}
	return s, nil
}
