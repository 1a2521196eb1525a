package openflow

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// ErrForeign marks a dump that left out entries which the types of this package cannot express, such as a flow that
// tests a field without a [Field]. The other entries are returned with it.
var ErrForeign = errors.New("entries use features that this package lacks")

// A listing collects the entries of a dump.
type listing[T any] struct {
	entries []T
	foreign int
}

func (l *listing[T]) add(entry T, foreign bool) {
	if foreign {
		l.foreign++
	} else {
		l.entries = append(l.entries, entry)
	}
}

func (l *listing[T]) result(what string, err error) ([]T, error) {
	if err != nil {
		return nil, fmt.Errorf("reading the %s: %w", what, err)
	}
	if l.foreign > 0 {
		return l.entries, fmt.Errorf("reading the %s: %d %w", what, l.foreign, ErrForeign)
	}
	return l.entries, nil
}

// Flows returns the flows of all tables, without their timeouts and counters.
func (c *Conn) Flows(ctx context.Context) ([]Flow, error) {
	var l listing[Flow]
	return l.result("flows", c.eachFlow(ctx, func(f reportedFlow) { l.add(f.Flow, f.foreignMatch || f.foreignBody) }))
}

// Groups returns the groups.
func (c *Conn) Groups(ctx context.Context) ([]Group, error) {
	var l listing[Group]
	return l.result("groups", c.eachGroup(ctx, func(g reportedGroup) { l.add(g.Group, g.foreign) }))
}

// Meters returns the meters.
func (c *Conn) Meters(ctx context.Context) ([]Meter, error) {
	var l listing[Meter]
	return l.result("meters", c.eachMeter(ctx, func(m reportedMeter) { l.add(m.Meter, m.foreign) }))
}

// TLVs returns the mappings of Geneve options.
func (c *Conn) TLVs(ctx context.Context) ([]TLV, error) {
	var l listing[TLV]
	return l.result("TLV table", c.eachTLV(ctx, func(t reportedTLV) { l.add(t.TLV, t.length != tlvLen) }))
}

// eachEntry returns a receiver that decodes a multipart reply as it arrives.
func eachEntry[T any](kind uint16, decode func(*reader) (T, error), visit func(T)) func(message) error {
	return func(m message) error {
		entries, ok := m.multipart(kind)
		for r := (reader{rest: entries}); ok && r.more(); {
			entry, err := decode(&r)
			if err != nil {
				return err
			}
			visit(entry)
		}
		return nil
	}
}

func (c *Conn) eachFlow(ctx context.Context, visit func(reportedFlow)) error {
	return c.query(ctx, (*batch).requestFlows, eachEntry(multipartFlows, decodeFlow, visit))
}

func (c *Conn) eachMeter(ctx context.Context, visit func(reportedMeter)) error {
	return c.query(ctx, (*batch).requestMeters, eachEntry(multipartMeters, decodeMeter, visit))
}

func (c *Conn) eachGroup(ctx context.Context, visit func(reportedGroup)) error {
	var parts []reportedGroup
	flush := func() {
		if len(parts) > 0 {
			visit(joinGroup(parts))
			parts = parts[:0]
		}
	}
	err := c.query(ctx, (*batch).requestGroups, eachEntry(multipartGroups, decodeGroup, func(g reportedGroup) {
		if len(parts) > 0 && parts[0].ID != g.ID {
			flush()
		}
		parts = append(parts, g)
	}))
	if err == nil {
		flush()
	}
	return err
}

func joinGroup(parts []reportedGroup) reportedGroup {
	whole := parts[0]
	var packed strings.Builder
	for _, part := range parts {
		packed.WriteString(part.Buckets.packed)
		whole.foreign = whole.foreign || part.foreign
	}
	whole.Buckets = Buckets{packed.String()}
	return whole
}

func (c *Conn) eachTLV(ctx context.Context, visit func(reportedTLV)) error {
	return c.query(ctx, (*batch).requestTLVs, func(m message) error {
		payload, ok := m.nicira(nxTLVReply)
		if !ok {
			return nil
		}
		table, err := decodeTLVs(payload)
		for _, t := range table {
			visit(t)
		}
		return err
	})
}
