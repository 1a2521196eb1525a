package packet

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
)

func loggedPackets() (packets [][]byte) {
	for _, f := range []frame{v4, v6} {
		f.class = 0x29
		packets = append(packets, f.udp(8), f.tcp(layers.TCP{SYN: true, ACK: true}, 0), f.tcp(layers.TCP{}, 3), f.sctp(1, 0, 0, 4),
			f.icmp(8, 0, 0, 0, 0), f.carrying(layers.IPProtocolGRE, make(gopacket.Payload, 8)))
	}
	tagged := v4
	tagged.tags = []byte{0x81, 0, 0x60, 5}
	request, _ := arpRequest(v4)
	return append(packets, request, tagged.udp(8), patched(v4.udp(8), 12, 0x88, 0xcc), patched(v4.udp(8), 20, 0x20, 0), patched(v4.udp(8), 20, 0, 9))
}

// OVN's lines end with what Open vSwitch prints for the packet.
func TestLogDescribesPacketsAsOpenVSwitchDoes(t *testing.T) {
	const magic, version, snapLength, ethernet = 0xa1b2c3d4, 4<<16 | 2, 65535, 1
	capture, _ := binary.Append(nil, binary.LittleEndian, []uint32{magic, version, 0, 0, snapLength, ethernet})
	var got []string
	for _, packet := range loggedPackets() {
		capture, _ = binary.Append(capture, binary.LittleEndian, []uint32{0, 0, uint32(len(packet)), uint32(len(packet))})
		capture, got = append(capture, packet...), append(got, describeFrame(packet))
	}
	path := filepath.Join(t.TempDir(), "packets.pcap")
	require.NoError(t, os.WriteFile(path, capture, 0o600))
	want, err := exec.Command("ovs-ofctl", "parse-pcap", path).Output()
	require.NoError(t, err)
	require.Equal(t, strings.Fields(strings.ReplaceAll(string(want), "in_port=ANY,", "")), got)
}

func TestANameCannotForgeALogLine(t *testing.T) {
	line := logLine(layout.LogEntry{Name: "a\"|\nb", Verdict: 1, Severity: 4, Pipeline: lang.Egress}, v4.udp(0))
	head, _, _ := strings.Cut(line, ": udp,")
	require.Equal(t, `name="a\"\x7c\nb", verdict=drop, severity=warning, direction=to-lport`, head)
}

func FuzzACLLog(f *testing.F) {
	_, arguments, _ := layout.SplitUserdata(layout.LogEntry{Name: "web", Severity: 6}.Userdata())
	for _, packet := range loggedPackets() {
		f.Add(arguments, packet)
		f.Add(arguments[:1], packet[:20])
		f.Add(arguments, packet[:20])
	}
	f.Fuzz(func(t *testing.T, arguments, packet []byte) {
		r, original := newRig(), slices.Clone(packet)
		ACLLog{}.attach(r.Handlers)
		if r.handlers[layout.OpcodeLog](request{arguments: arguments, packet: packet}) == nil {
			entry, _ := layout.ParseLogEntry(arguments)
			require.NotContains(t, logLine(entry, packet), "\n")
		}
		require.Equal(t, original, packet)
		require.Empty(t, r.sent)
	})
}
