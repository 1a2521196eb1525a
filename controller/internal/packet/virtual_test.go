package packet

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
)

// Nothing in a guest's packet can choose which port is bound, or to whom.
func FuzzBindVirtual(f *testing.F) {
	f.Add([]byte{0, 0, 0, 5}, v4.udp(1))
	f.Add([]byte{0, 0, 1, 5, 0, 0, 0, 0}, []byte{})
	f.Add([]byte{0, 5}, []byte{0xff})
	f.Fuzz(func(t *testing.T, arguments, packet []byte) {
		var claims []VirtualClaim
		h := New(Config{Services: []Service{VirtualPorts(func(c VirtualClaim) { claims = append(claims, c) })}})
		err := h.handlers[layout.OpcodeBindVirtual](request{arguments: arguments, packet: packet, metadata: logicalMetadata(3)})
		if len(arguments) < 4 {
			require.Error(t, err)
			require.Empty(t, claims)
			return
		}
		require.NoError(t, err)
		require.Equal(t, []VirtualClaim{{Datapath: 7, Port: binary.BigEndian.Uint32(arguments), Parent: 3}}, claims)
	})
}
