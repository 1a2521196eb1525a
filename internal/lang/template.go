package lang

import (
	"errors"
	"fmt"
	"strings"
)

// IsVariable reports whether text is one template variable, such as ^NODE_IP.
func IsVariable(text string) bool {
	name, ok := strings.CutPrefix(text, "^")
	return ok && name != "" && isNameStart(name[0]) && nameLength(name) == len(name)
}

// opaque returns the length of the string constant or comment at the start of s, or 0.
// One that does not end takes the rest, and the parsers will refuse it.
func opaque(s string) int {
	closer, from := "", 2
	switch {
	case s[0] == '"':
		closer, from = `"`, 1
	case strings.HasPrefix(s, "/*"):
		closer = "*/"
	case strings.HasPrefix(s, "//"):
		closer = "\n"
	default:
		return 0
	}
	for i := from; i < len(s); i++ {
		if closer == `"` && s[i] == '\\' {
			i++
		} else if strings.HasPrefix(s[i:], closer) {
			return i + len(closer)
		}
	}
	return len(s)
}

// replaceVariables calls value for each ^name outside strings and comments, with the text since the one before.
func replaceVariables(text string, value func(before, name string) (string, error)) (string, error) {
	var out strings.Builder
	copied := 0
	for i := 0; i < len(text); {
		rest := text[i:]
		if len(rest) < 2 || rest[0] != '^' || !isNameStart(rest[1]) {
			i += max(1, opaque(rest))
			continue
		}
		name := rest[1 : 1+nameLength(rest[1:])]
		v, err := value(text[copied:i], name)
		if err != nil {
			return "", err
		}
		out.WriteString(text[copied:i])
		if out.WriteString(v); out.Len() > MaxLength {
			return "", fmt.Errorf("with its template variables the text is longer than the limit of %d bytes", MaxLength)
		}
		i += 1 + len(name)
		copied = i
	}
	return out.String() + text[copied:], nil
}

// ExpandTemplates puts the value of each ^name in its place. Values are not expanded in turn.
func ExpandTemplates(text string, lookUp func(name string) (string, bool)) (string, error) {
	if !strings.Contains(text, "^") {
		return text, nil
	}
	return replaceVariables(text, func(_, name string) (string, error) {
		value, ok := lookUp(name)
		if !ok {
			return "", fmt.Errorf("the template variable %s has no value on this chassis", excerpt(name))
		}
		if !staysInPlace(value) {
			return "", fmt.Errorf("the value of the template variable %s must be constants or an expression, with its brackets closed", excerpt(name))
		}
		return value, nil
	})
}

// staysInPlace reports whether a value can neither end the action nor leave the parentheses that it is put in.
func staysInPlace(value string) bool {
	p, depth := newParser(value), 0
	for ; p.tok.kind != tokEnd && p.tok.kind != tokSemicolon && depth >= 0; p.next() {
		switch p.tok.kind {
		case tokLParen, tokLBrace:
			depth++
		case tokRParen, tokRBrace:
			depth--
		}
	}
	return p.err == nil && p.tok.kind == tokEnd && depth == 0 && !p.commented
}

// ParseTemplateMatch is ParseMatch for a match that may have template variables.
// It checks the match with a constant in place of each, and that is what the
// result's Expr has. Its Text keeps the variables.
func ParseTemplateMatch(text string) (*Match, error) {
	if !strings.Contains(text, "^") {
		return ParseMatch(text)
	}
	wantsString := false
	standIn, err := replaceVariables(text, func(before, _ string) (string, error) {
		if wantsString = comparesStrings(before, wantsString); wantsString {
			return `"?"`, nil
		}
		return "0", nil
	})
	if err != nil {
		return nil, err
	}
	m, err := ParseMatch(standIn)
	switch {
	case err != nil || standIn == text:
		return m, err
	case m.text != standIn:
		return nil, errors.New("a match with template variables must be on one line, without comments")
	}
	m.text = text
	return m, nil
}

// comparesStrings reports whether a constant after a piece of a match would be a port's name.
func comparesStrings(piece string, atStart bool) bool {
	wanted := atStart
	for p := newParser(piece); p.tok.kind != tokEnd; p.next() {
		switch p.tok.kind {
		case tokName:
			symbol := symbols[p.tok.text]
			wanted = symbol == nil || symbol.IsString()
		case tokAnd, tokOr:
			wanted = false
		}
	}
	return wanted
}
