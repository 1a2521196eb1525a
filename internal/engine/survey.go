package engine

import "fmt"

// Survey sums up many engines of one program, for tests. An engine finds a
// cycle only when its inputs bring all the edges together, which may first
// happen at a user's site. A survey finds it if each edge was seen anywhere.
type Survey struct{ all *Engine }

// NewSurvey returns a survey of no engine.
func NewSurvey(p *Program) Survey { return Survey{New(p, nil)} }

// Add takes in which rules an engine has run, and which feed which.
func (s Survey) Add(e *Engine) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	for _, n := range e.nodes {
		s.all.nodes[n.id].count += n.count
		for _, later := range n.feeds {
			s.all.nodes[n.id].precede(s.all.nodes[later.id])
		}
	}
	return nil
}

// Unrun names the rules and memos that no engine has run.
func (s Survey) Unrun() (names []string) {
	for _, n := range s.all.nodes {
		if n.isRule && n.count == 0 {
			names = append(names, n.name)
		}
	}
	return names
}
