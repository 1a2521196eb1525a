package vswitch

import "testing"

func TestTunnelOfALaterReleaseIsRecognised(t *testing.T) {
	for stored, want := range map[string]string{
		"hv2@192.0.2.2": "hv2@192.0.2.2", "hv2@192.0.2.2%192.0.2.1": "hv2@192.0.2.2", "100%@fd00::2": "100%@fd00::2",
	} {
		if got := new(interfaceRow).tunnel(stored).ID; got != want {
			t.Errorf("%q is taken for %q, want %q", stored, got, want)
		}
	}
}

func TestPrecedenceOfSettings(t *testing.T) {
	row := &systemRow{ExternalIDs: map[string]string{
		"system-id": "a", "ovn-x": "general", "ovn-x-a": "for a", "ovn-x-b": "for b", "ovn-y-b": "for b", "system-id-b": "c",
	}}
	got := newReplica(map[string]string{"system-id": "b", "ovn-y": "flag"}).settingsOf(row)
	if got["system-id"] != "b" || got["ovn-x"] != "for b" || got["ovn-y"] != "flag" {
		t.Errorf("the settings are %v", got)
	}
}
