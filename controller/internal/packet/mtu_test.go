package packet

import (
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"
)

func tooBig4(mtu uint16) []byte {
	return v4.carrying(layers.IPProtocolICMPv4, &layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(3, 4), Seq: mtu}, gopacket.Payload("quoted"))
}

func tooBig6(mtu uint16) []byte {
	return v6.carrying(layers.IPProtocolICMPv6, &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(2, 0)}, gopacket.Payload{0, 0, byte(mtu >> 8), byte(mtu), 9})
}

func TestWritingTheMTUKeepsTheChecksum(t *testing.T) {
	for _, mtu := range []uint16{68, 1280, 1500, 65535} {
		field := []byte{0, 0, byte(mtu >> 8), byte(mtu)}
		got, err := withMTU(tooBig4(9000), field[2:])
		require.NoError(t, err)
		require.Equal(t, tooBig4(mtu), got)
		got, err = withMTU(tooBig6(0), field)
		require.NoError(t, err)
		require.Equal(t, tooBig6(mtu), got)
	}
	for _, packet := range [][]byte{v4.udp(8), tooBig6(0)} {
		_, err := withMTU(packet, []byte{5, 0})
		require.ErrorIs(t, err, errProtocol)
	}
}

func FuzzMTU(f *testing.F) {
	f.Add(tooBig4(0), []byte{5, 0})
	f.Add(tooBig6(0), []byte{0, 0, 5, 0})
	f.Fuzz(func(t *testing.T, in, mtu []byte) {
		original := slices.Clone(in)
		out, err := withMTU(in, mtu)
		require.Equal(t, original, in)
		if err == nil {
			changed, err := decode(out)
			require.NoError(t, err)
			require.Len(t, out, len(in))
			require.Equal(t, mtu, changed.transport[icmpHeader-len(mtu):icmpHeader])
		}
	})
}
