package layout

import "ovngo/internal/lang"

// A LogEntry is what a flow says of the packets that it logs. Its numbers are those of [lang.Log].
//
//	direction:2  verdict:6  severity:8  name...
type LogEntry struct {
	Name              string
	Verdict, Severity int
	Pipeline          lang.Pipeline
}

const verdictBits = 6

// Userdata returns the userdata of the flow's controller action.
func (l LogEntry) Userdata() []byte {
	return append(append(OpcodeLog.Userdata(), byte(l.Pipeline+1)<<verdictBits|byte(l.Verdict), byte(l.Severity)), l.Name...)
}

// ParseLogEntry decodes the arguments of [OpcodeLog].
func ParseLogEntry(arguments []byte) (l LogEntry, ok bool) {
	if len(arguments) < 2 {
		return l, false
	}
	l = LogEntry{
		Name: string(arguments[2:]), Pipeline: lang.Pipeline(arguments[0]>>verdictBits - 1),
		Verdict: int(arguments[0] & (1<<verdictBits - 1)), Severity: int(arguments[1]),
	}
	return l, l.Pipeline <= lang.Egress && l.Verdict < len(lang.LogVerdicts) && l.Severity < len(lang.LogSeverities)
}
