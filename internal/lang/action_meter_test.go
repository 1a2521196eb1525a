package lang_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"ovngo/internal/lang"
)

func TestLogMeterAndSampleParse(t *testing.T) {
	for text, want := range map[string]lang.Action{
		`log(verdict=allow);`: lang.Log{Op: lang.OpLog, Severity: 6},
		`log(name="a, b", severity=alert, verdict=pass, meter="m");`: lang.Log{Op: lang.OpLog, Name: "a, b", Meter: "m", Verdict: 3, Severity: 1},
		`log(verdict=drop, name="` + strings.Repeat("é", 70) + `");`: lang.Log{Op: lang.OpLog, Name: strings.Repeat("é", 64), Verdict: 1, Severity: 6},
		`log();`:                              lang.Log{Op: lang.OpLog, Verdict: 4, Severity: 6},
		`log(verdict=deny);`:                  lang.Log{Op: lang.OpLog, Verdict: 1, Severity: 6},
		`set_meter(100);`:                     lang.SetMeter{Op: lang.OpSetMeter, Rate: 100},
		`set_meter(4294967295, 7);`:           lang.SetMeter{Op: lang.OpSetMeter, Rate: 1<<32 - 1, Burst: 7},
		`sample(probability=1, obs_point=9);`: lang.Sample{Op: lang.OpSample, Probability: 1, Point: 9},
		`sample(probability=65535,collector_set=2,obs_domain=3,obs_point=@cookie); /* drop */`: lang.Sample{
			Op: lang.OpSample, Probability: 65535, CollectorSet: 2, Domain: 3, PointIsFlow: true},
	} {
		got, err := lang.ParseActions(text, lang.Stage{})
		require.NoError(t, err, text)
		require.Equal(t, []lang.Action{want}, got.List)
	}
	for text, cause := range map[string]string{
		`log(verdict=maybe);`:                    "one of allow, drop, reject, pass",
		`log(verdict=drop, severity=`:            "one of alert, warning",
		`log(colour=red);`:                       "an argument of log",
		`set_meter(0);`:                          "at least 1",
		`set_meter(4294967296);`:                 "a rate from 0",
		`sample(collector_set=1);`:               "needs a probability",
		`sample(probability=1, obs_domain=256);`: "a domain from 0 to 255",
	} {
		_, err := lang.ParseActions(text, lang.Stage{})
		require.ErrorContains(t, err, cause, text)
	}
}
