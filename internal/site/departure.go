package site

import "sync"

// A departure tells a removal that the operator asked for here from one that came from elsewhere.
type departure struct {
	mu   sync.Mutex // held while the request is out
	left bool
}

func (d *departure) leave(ask func() error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	err := ask()
	d.left = d.left || err == nil
	return err
}

// explainRemoval returns why the node stops: nil if it has left.
func (d *departure) explainRemoval() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.left {
		return nil
	}
	return errRemoved
}
