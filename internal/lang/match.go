package lang

import (
	"slices"
	"strings"
)

// A Match is a valid match expression.
type Match struct {
	expr  Expr
	text  string
	depth int
}

// ParseMatch parses and checks a match. An error is an [*Error].
func ParseMatch(text string) (*Match, error) {
	p := newParser(text)
	expr := p.expression(false)
	if p.tok.kind != tokEnd {
		p.expected(`"&&", "||" or the end of input`)
	}
	if p.err != nil {
		return nil, p.err
	}
	if p.commented || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
		text = oneLine(text)
	}
	return &Match{expr: expr, text: text, depth: p.deepest}, nil
}

// Expr returns the match's tree.
func (m *Match) Expr() Expr { return m.expr }

// Text returns the match on one line and without comments, so that it means the
// same inside the parentheses of a larger match. It is otherwise as written.
func (m *Match) Text() string { return m.text }

// Depth is how deeply the match nests parentheses. Whoever puts it inside a
// larger match must keep the total within [MaxDepth].
func (m *Match) Depth() int { return m.depth }

// AddressSets returns the names used as $name, sorted and without repeats.
func (m *Match) AddressSets() []string { return m.setNames(AddressSet) }

// PortGroups returns the names used as @name, sorted and without repeats.
func (m *Match) PortGroups() []string { return m.setNames(PortGroup) }

func (m *Match) setNames(kind ConstantKind) (names []string) {
	for leaf := range Leaves(m.expr) {
		if cmp, ok := leaf.(*Compare); ok {
			for _, c := range cmp.Values {
				if c.Kind == kind {
					names = append(names, c.Text)
				}
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// oneLine puts one space wherever a valid text has anything between tokens.
func oneLine(text string) string {
	var b strings.Builder
	end := 0
	for p := newParser(text); p.tok.kind != tokEnd; p.next() {
		if b.Len() > 0 && p.tok.start > end {
			b.WriteByte(' ')
		}
		if p.tok.constant.Kind == String {
			b.WriteString(Quote(p.tok.constant.Text))
		} else {
			b.WriteString(p.tok.text)
		}
		end = p.pos
	}
	return b.String()
}
