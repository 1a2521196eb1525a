package lab

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"ovngo/internal/daemon"
)

// A Dir is the absolute path of a lab's directory, which identifies the lab.
type Dir string

// DefaultDir is where the lab is unless the user says otherwise.
const DefaultDir = "/run/ovngo-lab"

// What a lab puts in its directory.
const (
	markerFile     = ".ovngo-lab" // shows that the other names are a lab's, and may be removed
	ownerPIDFile   = "lab.pid"
	supervisorFile = "supervisor.pid" // its lock gives the supervisor's pid as the asker sees it
	controlSocket  = "supervisor.ctl" // appears when the lab is ready
	ovnFolder      = "ovn"
	ovsFolder      = "ovs"
)

func (d Dir) path(names ...string) string {
	return filepath.Join(append([]string{string(d)}, names...)...)
}

func (d Dir) nbRemote() string { return "unix:" + d.path(ovnFolder, "ovnnb_db.sock") }
func (d Dir) sbRemote() string { return "unix:" + d.path(ovnFolder, "ovnsb_db.sock") }

// environment points every directory of OVN and Open vSwitch into the lab.
func (d Dir) environment() []string {
	env := os.Environ()
	for _, kind := range []string{"RUNDIR", "DBDIR", "LOGDIR", "SYSCONFDIR"} {
		env = append(env, "OVN_"+kind+"="+d.path(ovnFolder), "OVS_"+kind+"="+d.path(ovsFolder))
	}
	return env
}

// claim takes the directory for a new lab, clearing what a killed one left.
func (d Dir) claim() (release func() error, err error) {
	if err := (daemon.Dir{Path: string(d), Purpose: "lab directory", Setting: "--dir"}).Create(0o700); err != nil {
		return nil, err
	}
	if err := d.mark(); err != nil {
		return nil, err
	}
	owner, err := daemon.CreatePIDFile(d.path(ownerPIDFile), false)
	if running, ok := errors.AsType[*daemon.RunningError](err); ok {
		return nil, fmt.Errorf("a lab is already running in %s as pid %d: stop it, or give this one another --dir", d, running.PID)
	}
	if err != nil {
		return nil, err
	}
	release = func() error {
		err := errors.Join(d.clear(), os.Remove(d.path(markerFile)), owner.Close())
		_ = os.Remove(string(d)) // It stays if the user has put something in it.
		return err
	}
	if err := errors.Join(d.clear(), os.Mkdir(d.path(ovnFolder), 0o700), os.Mkdir(d.path(ovsFolder), 0o700)); err != nil {
		return nil, errors.Join(err, release())
	}
	return release, nil
}

// mark refuses a directory in which removing a lab could remove anything else,
// or in which another user could redirect what root writes.
func (d Dir) mark() error {
	info, err := os.Stat(string(d))
	if err != nil {
		return err
	}
	if int(info.Sys().(*syscall.Stat_t).Uid) != os.Geteuid() || info.Mode()&0o022 != 0 {
		return fmt.Errorf("other users can write in %s: give --dir a directory that does not exist yet", d)
	}
	if _, err := os.Stat(d.path(markerFile)); err == nil {
		return nil
	}
	entries, err := os.ReadDir(string(d))
	if err != nil {
		return err
	}
	if len(entries) > 0 {
		return fmt.Errorf("%s holds files that are not a lab's: give --dir a new or empty directory", d)
	}
	return os.WriteFile(d.path(markerFile), nil, 0o600)
}

func (d Dir) clear() (err error) {
	for _, name := range []string{controlSocket, supervisorFile, ovnFolder, ovsFolder} {
		err = errors.Join(err, os.RemoveAll(d.path(name)))
	}
	return err
}
