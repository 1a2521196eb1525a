package openflow

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func encode(t testing.TB, send func(*batch)) []byte {
	var out bytes.Buffer
	b := batch{out: &out}
	send(&b)
	must(t, b.flush())
	return out.Bytes()
}

var versionAndXID = regexp.MustCompile(` \(OF1\.5\) \(xid=0x[0-9a-f]+\)`)

// ofpPrint returns what Open vSwitch makes of the messages, on one line. ofp-parse is ofp-print for a file of them.
func ofpPrint(t *testing.T, send func(*batch)) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "messages")
	must(t, os.WriteFile(file, encode(t, send), 0o600))
	out, err := exec.Command("ovs-ofctl", "ofp-parse", file).CombinedOutput()
	if err != nil {
		t.Fatalf("ovs-ofctl: %v\n%s", err, out)
	}
	return strings.Join(strings.Fields(versionAndXID.ReplaceAllString(string(out), "")), " ")
}

const bundled = "OFPT_BUNDLE_ADD_MESSAGE: bundle_id=0x1 flags=atomic ordered "

func TestOfctlPrintsEachAction(t *testing.T) {
	for _, sample := range actionSamples() {
		text := ofpPrint(t, func(b *batch) { b.addFlow(Flow{Match: sample.match, Actions: sample.actions}) })
		_, actions, _ := strings.Cut(text, " actions=")
		equal(t, sample.actions.String(), actions, sample.ofctl)
	}
}

func TestOfctlPrintsEachMessage(t *testing.T) {
	f := Flow{3, 100, 0xabc, tcp.WithUint(InPort, uint64(PortLocal)).With(TCPDst, Uint(0x100), Uint(0xff00)).WithUint(XReg(1), 1<<32|2), Output(1)}
	const match = "priority=100,tcp,reg2=0x1,reg3=0x2,in_port=LOCAL,tp_dst=0x100/0xff00"
	for want, send := range map[string]func(*batch){
		"OFPT_HELLO: version bitmap: 0x06": (*batch).hello,
		"OFPT_BARRIER_REQUEST:":            func(b *batch) { b.barrier() },
		"NXT_CT_FLUSH_ZONE: zone_id=7":     func(b *batch) { b.flushZone(7) },

		"OFPT_BUNDLE_CONTROL: bundle_id=0x1 type=OPEN_REQUEST flags=atomic ordered":   func(b *batch) { b.bundleControl(bundleOpen) },
		"OFPT_BUNDLE_CONTROL: bundle_id=0x1 type=COMMIT_REQUEST flags=atomic ordered": func(b *batch) { b.bundleControl(bundleCommit) },

		bundled + "OFPT_FLOW_MOD: ADD table:3 " + match + " cookie:0xabc actions=output:1": func(b *batch) { b.addFlow(f) },

		bundled + "OFPT_FLOW_MOD: DEL_STRICT table:3 " + match + " actions=drop": func(b *batch) { b.deleteFlow(f.Key()) },

		bundled + "OFPT_GROUP_MOD: ADD_OR_MOD group_id=4,type=select,selection_method=hash,fields(ip_src,tcp_dst)," +
			"bucket=bucket_id:0,weight:5,actions=output:1": func(b *batch) {
			b.setGroup(Group{4, GroupSelect, SelectByHash(TCPDst, IPv4Src), NewBuckets(Bucket{Weight: 5, Actions: Output(1)})})
		},
		bundled + "OFPT_GROUP_MOD: DEL group_id=4,type=all": func(b *batch) { b.deleteGroup(4) },

		"OFPT_METER_MOD: MOD meter=2 pktps burst stats bands= type=drop rate=10 burst_size=3": func(b *batch) {
			b.setMeter(Meter{2, true, NewBands(Band{10, 3})}, true)
		},
		"NXT_TLV_TABLE_MOD: ADD mapping table: class type length match field ------ ---- ------ -------------- " +
			"0x102 0x80 4 tun_metadata5": func(b *batch) { b.modifyTLV(tlvAdd, reportedTLV{TLV{0x102, 0x80, 5}, tlvLen}) },

		"OFPT_PACKET_OUT: metadata=0x5,in_port=CONTROLLER actions=resubmit(,8) data_len=0": func(b *batch) {
			must(t, b.packetOut(PacketOut{Metadata: Match{}.WithUint(Metadata, 5), Actions: Resubmit(8)}))
		},
	} {
		equal(t, "message", ofpPrint(t, send), want)
	}
}

func TestErrorNamesAreThoseOfOpenVSwitch(t *testing.T) {
	var want []string
	text := ofpPrint(t, func(b *batch) {
		for code := range errorTexts {
			w := b.start(msgError).u16(code.kind).u16(code.code)
			if code.kind == errExperimenter {
				w = w.u32(code.vendor)
			}
			want = append(want, decodeError(w[len(b.buf)+headerLen:]).Name())
			b.finish(w)
		}
	})
	got := regexp.MustCompile(`OFPT_ERROR: (\S+)`).FindAllStringSubmatch(text, -1)
	equal(t, "errors", len(got), len(want))
	for i := range got {
		equal(t, "name", want[i], got[i][1])
	}
	equal(t, "unknown error", decodeError([]byte{0, 99, 0, 1}).Name(), "type 99, code 1")
}
