package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// A Dir is a directory that an environment variable or a flag chooses.
type Dir struct {
	Path    string
	Purpose string // such as "run directory"
	Setting string // how the user chooses another
}

// OVNRunDir holds OVN's sockets and pid files.
func OVNRunDir() Dir { return fromEnvironment("OVN_RUNDIR", "/var/run/ovn", "run directory") }

// OVNLogDir holds OVN's logs.
func OVNLogDir() Dir { return fromEnvironment("OVN_LOGDIR", "/var/log/ovn", "log directory") }

// OVNDBDir holds OVN's databases.
func OVNDBDir() Dir { return fromEnvironment("OVN_DBDIR", "/var/lib/ovn", "database directory") }

// OVNConfigDir is the machine's directory of configuration.
func OVNConfigDir() Dir { return fromEnvironment("OVN_SYSCONFDIR", "/etc", "configuration directory") }

// OVSRunDir holds Open vSwitch's sockets and pid files.
func OVSRunDir() Dir { return fromEnvironment("OVS_RUNDIR", "/var/run/openvswitch", "run directory") }

// OVSLogDir holds Open vSwitch's logs.
func OVSLogDir() Dir { return fromEnvironment("OVS_LOGDIR", "/var/log/openvswitch", "log directory") }

// OVSDBDir holds Open vSwitch's database.
func OVSDBDir() Dir { return fromEnvironment("OVS_DBDIR", "/etc/openvswitch", "database directory") }

func fromEnvironment(variable, fallback, purpose string) Dir {
	return Dir{Path: Absolute(cmp.Or(os.Getenv(variable), fallback)), Purpose: purpose, Setting: variable}
}

// Absolute resolves path against the working directory, which a daemon leaves
// when it detaches.
func Absolute(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// File returns the path of name, which is in d unless it is absolute.
func (d Dir) File(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(d.Path, name)
}

// Create makes the directory with the given mode if it is missing, and checks
// that this process can write there.
func (d Dir) Create(mode fs.FileMode) error {
	err := os.MkdirAll(filepath.Dir(d.Path), 0o755)
	if err == nil {
		err = os.MkdirAll(d.Path, mode)
	}
	if err == nil {
		err = unix.Access(d.Path, unix.W_OK|unix.X_OK)
	}
	switch {
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("no permission to write the %s %s: run as root, or set %s to a directory of your own",
			d.Purpose, d.Path, d.Setting)
	case err != nil:
		return fmt.Errorf("cannot use the %s %s (%w): set %s to another", d.Purpose, d.Path, err, d.Setting)
	}
	return nil
}

// Prepare is File for a file about to be made. It creates d if name is in it.
func (d Dir) Prepare(name string) (string, error) {
	path := d.File(name)
	if filepath.Dir(path) != d.Path {
		return path, nil
	}
	return path, d.Create(0o755)
}
