package daemon

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestStockSpellingsOfFlags(t *testing.T) {
	options := Options{Name: "prog", LogDir: Dir{Path: "/logs"}}
	flags := pflag.NewFlagSet("prog", pflag.ContinueOnError)
	options.Flags(flags)
	args := strings.Fields("-v a.db -vconsole:off --verbose=file,info --pidfile b.db --log-file --unixctl c.ctl -- -vx")
	if err := flags.Parse(ExpandVerbose(args)); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(options.Verbose, []string{"dbg", "console:off", "file,info"}) || options.PIDFile != "prog.pid" ||
		options.LogFile != "/logs/prog.log" || options.Control != "c.ctl" || !slices.Equal(flags.Args(), []string{"a.db", "b.db", "-vx"}) {
		t.Errorf("got %+v and arguments %q", options, flags.Args())
	}
}
