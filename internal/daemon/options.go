package daemon

import (
	"os"
	"strings"

	"github.com/spf13/pflag"
)

// Options say how a daemon runs. Flags fills all but the first three.
type Options struct {
	Name           string // of the program, for its files, its log and "version"
	RunDir, LogDir Dir

	Verbose          []string
	LogFile          string // empty for none
	SyslogMethod     string
	PIDFile          string // empty for none
	OverwritePIDFile bool
	Control          string // empty for NAME.PID.ctl, or "none"
	User             string
	Detach           bool
	Monitor          bool
	NoChdir          bool
}

// Flags declares the stock daemons' options for logging and running. A LogFile
// that is already set is the default.
func (o *Options) Flags(flags *pflag.FlagSet) {
	flags.StringArrayVarP(&o.Verbose, "verbose", "v", nil, "set log levels by a `SPEC` of [module:][destination:]level, as in -vconsole:warn")
	flags.StringVar(&o.LogFile, "log-file", o.LogFile, "also log to a file, named as --log-file=`FILE`")
	flags.StringVar(&o.SyslogMethod, "syslog-method", os.Getenv("OVS_SYSLOG_METHOD"), "reach syslog by `METHOD`: libc, null, unix:FILE or udp:IP:PORT")
	flags.StringVar(&o.PIDFile, "pidfile", "", "write a pid file, named as --pidfile=`FILE` relative to the run directory")
	flags.BoolVar(&o.OverwritePIDFile, "overwrite-pidfile", false, "start even if a running process holds the pid file")
	flags.StringVar(&o.Control, "unixctl", "", "take ovs-appctl commands on `SOCKET`, or \"none\" (default "+o.Name+".PID.ctl)")
	flags.StringVar(&o.User, "user", "", "run as `USER[:GROUP]`")
	flags.BoolVar(&o.Detach, "detach", false, "go to the background once ready")
	flags.BoolVar(&o.Monitor, "monitor", false, "restart after a crash")
	flags.BoolVar(&o.NoChdir, "no-chdir", false, "with --detach, stay in the working directory")
	flags.Bool("no-self-confinement", false, "accept sockets outside the run directory, which is always so")
	flags.Lookup("verbose").NoOptDefVal = "dbg"
	flags.Lookup("log-file").NoOptDefVal = o.LogDir.File(o.Name + ".log")
	flags.Lookup("pidfile").NoOptDefVal = o.Name + ".pid"
}

// ExpandVerbose rewrites -vSPEC, which pflag would take for a run of one-letter
// flags, as --verbose=SPEC.
func ExpandVerbose(args []string) []string {
	expanded := make([]string, 0, len(args))
	for i, arg := range args {
		if arg == "--" {
			return append(expanded, args[i:]...)
		}
		if spec, ok := strings.CutPrefix(arg, "-v"); ok && spec != "" {
			arg = "--verbose=" + strings.TrimPrefix(spec, "=")
		}
		expanded = append(expanded, arg)
	}
	return expanded
}
