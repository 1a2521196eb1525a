// Package bfd is one end of a Bidirectional Forwarding Detection session (RFC 5880),
// in asynchronous mode, without authentication or the echo function. It reads no
// clock and sends nothing: its owner passes in the time and carries the packets.
package bfd

import (
	"errors"
	"fmt"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// State is that of a session (RFC 5880, 4.1).
type State = layers.BFDState

const (
	AdminDown = layers.BFDStateAdminDown
	Down      = layers.BFDStateDown
	Init      = layers.BFDStateInit
	Up        = layers.BFDStateUp
)

// Control is a control packet.
type Control = layers.BFD

const (
	version     = 1
	controlSize = 24
	flagAuth    = 0x04
)

// Parse reads a control packet, and refuses those that RFC 5880, 6.8.6 discards
// whatever their session. An authentication section is refused unread.
func Parse(data []byte) (c Control, err error) {
	switch {
	case len(data) < controlSize || int(data[3]) > len(data) || data[3] < controlSize:
		return c, errors.New("the BFD packet is cut short")
	case data[1]&flagAuth != 0:
		return c, errors.New("BFD authentication is not in use")
	}
	if err := c.DecodeFromBytes(data[:data[3]], gopacket.NilDecodeFeedback); err != nil {
		return c, fmt.Errorf("BFD: %w", err)
	}
	switch {
	case c.Version != version:
		return c, fmt.Errorf("BFD version %d", c.Version)
	case c.DetectMultiplier == 0 || c.Multipoint || c.MyDiscriminator == 0:
		return c, errors.New("the BFD packet has a reserved value")
	case c.YourDiscriminator == 0 && c.State != Down && c.State != AdminDown:
		return c, errors.New("the BFD packet is of a running session, but names none")
	}
	return c, nil
}

func duration(i layers.BFDTimeInterval) time.Duration { return time.Duration(i) * time.Microsecond }

func interval(d time.Duration) layers.BFDTimeInterval {
	return layers.BFDTimeInterval(d.Microseconds())
}
