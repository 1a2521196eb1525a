package lang

import (
	"fmt"
	"strings"
)

type tokenKind uint8

// Punctuation is listed longest first, the order in which the lexer tries it.
const (
	tokEnd tokenKind = iota
	tokName
	tokConstant
	tokExchange
	tokEq
	tokNe
	tokLe
	tokGe
	tokAnd
	tokOr
	tokEllipsis
	tokDecrement
	tokLt
	tokGt
	tokNot
	tokAssign
	tokLParen
	tokRParen
	tokLBrace
	tokRBrace
	tokLBracket
	tokRBracket
	tokComma
	tokSemicolon
	tokColon
	tokHyphen
	tokenKinds
)

var spelling = [tokenKinds]string{
	tokEnd: "the end of input", tokName: "a name", tokConstant: "a constant",
	tokExchange: "<->", tokEq: "==", tokNe: "!=", tokLe: "<=", tokGe: ">=", tokAnd: "&&", tokOr: "||",
	tokEllipsis: "..", tokDecrement: "--", tokLt: "<", tokGt: ">", tokNot: "!", tokAssign: "=",
	tokLParen: "(", tokRParen: ")", tokLBrace: "{", tokRBrace: "}", tokLBracket: "[", tokRBracket: "]",
	tokComma: ",", tokSemicolon: ";", tokColon: ":", tokHyphen: "-",
}

type token struct {
	kind     tokenKind
	start    int
	text     string // as written
	constant Constant
}

// A lexer holds one token of lookahead. After its first error it yields only
// tokEnd, so a parser need not check for errors until it has finished.
type lexer struct {
	src       string
	pos       int
	tok       token
	err       *Error
	commented bool
}

func (l *lexer) failAt(offset int, format string, args ...any) {
	if l.err == nil {
		l.err = &Error{Offset: offset, Near: excerpt(l.src[offset:]), Cause: fmt.Sprintf(format, args...)}
	}
	l.pos = len(l.src)
	l.tok = token{start: l.pos}
}

// next moves to the following token.
func (l *lexer) next() {
	l.skipBlanks()
	l.tok = token{start: l.pos}
	if l.pos == len(l.src) {
		return
	}
	switch rest := l.src[l.pos:]; {
	case startsInteger(rest):
		l.scanInteger()
	case isNameStart(rest[0]):
		l.tok.kind = tokName
		l.pos += nameLength(rest)
	case rest[0] == '"':
		l.scanString()
	case rest[0] == '$':
		l.scanSetName(AddressSet)
	case rest[0] == '@':
		l.scanSetName(PortGroup)
	case rest[0] == '^':
		l.failAt(l.pos, "a template variable has no value here")
	default:
		l.scanPunctuation()
	}
	l.tok.text = l.src[l.tok.start:l.pos]
}

func (l *lexer) skipBlanks() {
	for l.pos < len(l.src) {
		switch rest := l.src[l.pos:]; {
		case rest[0] == ' ' || '\t' <= rest[0] && rest[0] <= '\r':
			l.pos++
		case strings.HasPrefix(rest, "//"):
			line, _, _ := strings.Cut(rest, "\n")
			l.pos += len(line)
			l.commented = true
		case strings.HasPrefix(rest, "/*"):
			body, _, closed := strings.Cut(rest[2:], "*/")
			if !closed || strings.Contains(body, "\n") {
				l.failAt(l.pos, "a /* comment must end with */ on the same line")
				return
			}
			l.pos += len(body) + len("/**/")
			l.commented = true
		default:
			return
		}
	}
}

func (l *lexer) scanPunctuation() {
	rest := l.src[l.pos:]
	for kind := tokExchange; kind < tokenKinds; kind++ {
		if s := spelling[kind]; s[0] == rest[0] && strings.HasPrefix(rest, s) {
			l.tok.kind = kind
			l.pos += len(s)
			return
		}
	}
	l.failAt(l.pos, "unexpected character")
}

func (l *lexer) scanInteger() {
	value := l.integerText()
	rest := l.src[l.pos:]
	var err error
	if strings.HasPrefix(rest, "/") && !strings.HasPrefix(rest, "//") && !strings.HasPrefix(rest, "/*") {
		l.pos++
		l.tok.constant, err = parseMasked(value, l.integerText())
	} else {
		l.tok.constant, err = parseUnmasked(value)
	}
	l.tok.kind = tokConstant
	if err != nil {
		l.failAt(l.tok.start, "%v", err)
	}
}

// integerText consumes a number or an address. It stops before the ".." of a
// bit range, and before the ":" of an IPv4 address with a port.
func (l *lexer) integerText() string {
	start, dotted := l.pos, false
	for ; l.pos < len(l.src); l.pos++ {
		c := l.src[l.pos]
		if c == '.' && !strings.HasPrefix(l.src[l.pos:], "..") {
			dotted = true
		} else if !isDigit(c) && !isLetter(c) && (c != ':' || dotted) {
			break
		}
	}
	return l.src[start:l.pos]
}

func (l *lexer) scanString() {
	for i := l.pos + 1; i < len(l.src); i++ {
		switch l.src[i] {
		case '\\':
			i++
		case '"':
			text, err := unquote(l.src[l.pos : i+1])
			if err != nil {
				l.failAt(l.pos, "%v", err)
				return
			}
			l.tok.kind, l.tok.constant, l.pos = tokConstant, Constant{Kind: String, Text: text}, i+1
			return
		}
	}
	l.failAt(l.pos, "the string has no closing quote")
}

func (l *lexer) scanSetName(kind ConstantKind) {
	rest := l.src[l.pos+1:]
	if rest == "" || !isNameStart(rest[0]) {
		l.failAt(l.pos, "a name that starts with a letter or _ must follow %c", l.src[l.pos])
		return
	}
	name := rest[:nameLength(rest)]
	l.tok.kind, l.tok.constant = tokConstant, Constant{Kind: kind, Text: name}
	l.pos += 1 + len(name)
}

// startsInteger tells fe80::1 from a name by the colon after its hex digits.
func startsInteger(s string) bool {
	if isDigit(s[0]) || strings.HasPrefix(s, "::") {
		return true
	}
	n := 0
	for n < len(s) && (isDigit(s[n]) || 'a' <= s[n]|0x20 && s[n]|0x20 <= 'f') {
		n++
	}
	return n > 0 && n < len(s) && s[n] == ':'
}

func nameLength(s string) (n int) {
	for n < len(s) && (isNameStart(s[n]) || isDigit(s[n]) || s[n] == '.') {
		n++
	}
	return n
}

func isDigit(c byte) bool     { return '0' <= c && c <= '9' }
func isLetter(c byte) bool    { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isNameStart(c byte) bool { return isLetter(c) || c == '_' }
