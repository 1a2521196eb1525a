package daemon

import (
	"context"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	// moduleKey is the attribute that fills a line's module field.
	moduleKey = "module"

	// maxLogText is the most that one line holds of a message and its attributes.
	maxLogText = 16 << 10
)

// A handler writes records as "time|sequence|module|LEVEL|message key=value".
// Whatever a record holds, it makes one line of printable text.
type handler struct {
	book       *logbook
	module     string
	group      string // the prefix of keys, ending in a dot
	attributes []byte // already formatted
}

func (h *handler) Enabled(_ context.Context, level slog.Level) bool {
	return int64(level) >= h.book.lowest.Load()
}

func (h *handler) WithAttrs(attributes []slog.Attr) slog.Handler {
	derived := *h
	derived.attributes = slices.Clip(h.attributes)
	for _, attribute := range attributes {
		derived.add(h.group, attribute)
	}
	h.book.useModule(derived.module)
	return &derived
}

func (h *handler) WithGroup(name string) slog.Handler {
	derived := *h
	derived.group += name + "."
	return &derived
}

func (h *handler) Handle(_ context.Context, record slog.Record) error {
	line := *h
	line.attributes = slices.Clip(h.attributes)
	record.Attrs(func(attribute slog.Attr) bool {
		line.add(h.group, attribute)
		return true
	})
	text := append(appendPrintable(nil, record.Message), line.attributes...)
	if len(text) > maxLogText {
		text = []byte(strings.ToValidUTF8(string(text[:maxLogText]), "") + "... (cut short)")
	}
	h.book.write(record.Time, line.module, record.Level, text)
	return nil
}

func (h *handler) add(prefix string, attribute slog.Attr) {
	value := attribute.Value.Resolve()
	switch {
	case attribute.Equal(slog.Attr{}):
	case value.Kind() == slog.KindGroup:
		if attribute.Key != "" {
			prefix += attribute.Key + "."
		}
		for _, member := range value.Group() {
			h.add(prefix, member)
		}
	case attribute.Key == moduleKey && prefix == "":
		h.module = strings.ReplaceAll(string(appendPrintable(nil, value.String())), "|", "_")
	default:
		h.attributes = appendWord(append(h.attributes, ' '), prefix+attribute.Key)
		h.attributes = appendWord(append(h.attributes, '='), value.String())
	}
}

// appendWord quotes text if it could be mistaken for more than one word.
func appendWord(dst []byte, text string) []byte {
	plain := text != "" && !strings.ContainsFunc(text, func(r rune) bool {
		return r == ' ' || r == '"' || r == '=' || r == utf8.RuneError || !strconv.IsPrint(r)
	})
	if plain {
		return append(dst, text...)
	}
	return strconv.AppendQuote(dst, text)
}

// appendPrintable escapes line breaks and terminal controls as Go does.
func appendPrintable(dst []byte, text string) []byte {
	for _, r := range text {
		if strconv.IsPrint(r) {
			dst = utf8.AppendRune(dst, r)
			continue
		}
		quoted := strconv.QuoteRune(r)
		dst = append(dst, quoted[1:len(quoted)-1]...)
	}
	return dst
}
