package bed

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	// insideVariable tells the sandboxed copy of the program from the first.
	insideVariable = "OVNGO_E2E_SANDBOX"
	// binaryVariable names an ovngo binary to test in place of a fresh build.
	binaryVariable = "OVNGO"
	// binaryDescriptor is where the sandboxed copy inherits the binary.
	binaryDescriptor = 3

	// Scratch is a directory in memory that vanishes with the sandbox.
	Scratch = "/run/e2e"
)

// EnterSandbox runs the program again as the first process of new PID, mount
// and network namespaces, and exits with that copy's status. In the copy it
// returns, with ovngo on the PATH if withOvngo is set.
//
// The kernel does the cleaning: however the program ends, every process in its
// PID namespace is killed, which releases all network namespaces and Scratch.
func EnterSandbox(withOvngo bool) error {
	if inSandbox() {
		return furnishSandbox(withOvngo)
	}
	if os.Geteuid() != 0 {
		return errors.New("network namespaces need root: use make, which calls sudo")
	}
	self := exec.Command("/proc/self/exe", os.Args[1:]...)
	self.Env = append(os.Environ(), insideVariable+"=1")
	self.Stdout, self.Stderr = os.Stdout, os.Stderr
	self.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:   unix.CLONE_NEWPID | unix.CLONE_NEWNET,
		Unshareflags: unix.CLONE_NEWNS,
		Pdeathsig:    unix.SIGKILL,
	}
	if withOvngo {
		binary, err := openOvngo()
		if err != nil {
			return err
		}
		self.ExtraFiles = []*os.File{binary}
	}
	runtime.LockOSThread() // Pdeathsig follows the thread, not the process
	if err := self.Start(); err != nil {
		return fmt.Errorf("making namespaces, which needs CAP_SYS_ADMIN: %w", err)
	}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, unix.SIGINT, unix.SIGTERM, unix.SIGQUIT)
	go func() {
		for interrupt := range interrupts {
			_ = self.Process.Signal(interrupt)
		}
	}()
	_ = self.Wait()
	os.Exit(self.ProcessState.ExitCode())
	return nil
}

func inSandbox() bool { return os.Getpid() == 1 && os.Getenv(insideVariable) != "" }

// openOvngo builds outside the sandbox, where modules can be downloaded.
func openOvngo() (*os.File, error) {
	if path := os.Getenv(binaryVariable); path != "" {
		return os.Open(path)
	}
	dir, err := os.MkdirTemp("", "ovngo-build")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	build := exec.Command("go", "build", "-buildvcs=false", "-o", dir, "ovngo/cmd/ovngo")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building ovngo: %w\n%s", err, output)
	}
	return os.Open(filepath.Join(dir, "ovngo"))
}

// furnishSandbox also hides the machine's /run, so that no default socket path
// can lead to an Open vSwitch or OVN that runs there.
func furnishSandbox(withOvngo bool) error {
	unix.Umask(0o022)
	bin := filepath.Join(Scratch, "bin")
	if err := unix.Mount("proc", "/proc", "proc", 0, ""); err != nil {
		return fmt.Errorf("mounting /proc: %w", err)
	}
	if err := unix.Mount("tmpfs", "/run", "tmpfs", 0, "mode=755"); err != nil {
		return fmt.Errorf("mounting /run: %w", err)
	}
	err := errors.Join(
		os.MkdirAll(bin, 0o755),
		os.Setenv("PATH", bin+":"+os.Getenv("PATH")+":/usr/sbin:/sbin"),
	)
	if err != nil || !withOvngo {
		return err
	}
	inherited := os.NewFile(binaryDescriptor, "ovngo")
	binary, err := io.ReadAll(inherited)
	return errors.Join(err, inherited.Close(), os.WriteFile(filepath.Join(bin, "ovngo"), binary, 0o755))
}
