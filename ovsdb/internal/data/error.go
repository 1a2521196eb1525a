package data

import (
	"errors"
	"fmt"

	"ovngo/ovsdb/internal/rawjson"
)

// The error strings that clients act on.
const (
	TagSyntax        = "syntax error"
	TagOVSDB         = "ovsdb error"
	TagUnknownColumn = "unknown column"
	TagConstraint    = "constraint violation"
	TagIntegrity     = "referential integrity violation"
	TagDuplicateUUID = "duplicate uuid"
	TagDuplicateName = "duplicate uuid-name"
	TagDomain        = "domain error"
	TagRange         = "range error"
	TagTimedOut      = "timed out"
	TagAborted       = "aborted"
	TagNotOwner      = "not owner"
	TagNotAllowed    = "not allowed"
	TagNotSupported  = "not supported"
	TagPermission    = "permission error"
	TagResources     = "resources exhausted"
	TagIO            = "I/O error"
	TagCanceled      = "canceled"
)

// ErrClosed is returned after a session or store has been closed.
var ErrClosed = errors.New("the database is closed")

// ErrDisconnected means that a request may or may not have taken effect.
var ErrDisconnected = errors.New("not connected to the database")

// An Error is a database's refusal (RFC 7047, section 3.1).
type Error struct {
	tag, details, syntax string
}

// Errorf makes an Error with formatted details.
func Errorf(tag, format string, args ...any) *Error {
	return &Error{tag: tag, details: fmt.Sprintf(format, args...)}
}

// maxSyntax bounds how much of a bad request is sent back with the error.
const maxSyntax = 1024

// ErrorIn makes an Error that quotes the JSON at fault.
func ErrorIn(v rawjson.Value, tag, format string, args ...any) *Error {
	e := Errorf(tag, format, args...)
	e.syntax = string(v[:min(len(v), maxSyntax)])
	return e
}

// SyntaxErrorf makes a "syntax error" that quotes the JSON at fault.
func SyntaxErrorf(v rawjson.Value, format string, args ...any) *Error {
	return ErrorIn(v, TagSyntax, format, args...)
}

// Within returns e with the place where it arose put before its details.
func Within(e *Error, format string, args ...any) *Error {
	return &Error{tag: e.tag, details: fmt.Sprintf(format, args...) + ": " + e.details, syntax: e.syntax}
}

// Tag returns the short string by which programs tell errors apart, such as "constraint violation".
func (e *Error) Tag() string { return e.tag }

// Details returns the explanation meant for people.
func (e *Error) Details() string { return e.details }

func (e *Error) Error() string {
	if e.details == "" {
		return e.tag
	}
	return e.tag + ": " + e.details
}

// AppendError appends an <error> object.
func AppendError(dst []byte, e *Error) []byte {
	dst = rawjson.AppendString(append(dst, `{"error":`...), e.tag)
	if e.details != "" {
		dst = rawjson.AppendString(append(dst, `,"details":`...), e.details)
	}
	if e.syntax != "" {
		dst = rawjson.AppendString(append(dst, `,"syntax":`...), e.syntax)
	}
	return append(dst, '}')
}

// ParseError reads an <error> object or a bare string. It returns nil for anything else.
func ParseError(v rawjson.Value) *Error {
	e := Error{tag: v.Text()}
	for name, member := range v.Members() {
		switch string(name) {
		case "error":
			e.tag = member.Text()
		case "details":
			e.details = member.Text()
		case "syntax":
			e.syntax = member.Text()
		}
	}
	if e.tag == "" {
		return nil
	}
	return new(e)
}
