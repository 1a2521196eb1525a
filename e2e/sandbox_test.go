package e2e

import (
	"bufio"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"ovngo/e2e/internal/bed"
)

// holdVariable makes the test binary start a chassis and wait to be killed.
const holdVariable = "OVNGO_E2E_HOLD"

func holdChassis() {
	b, err := bed.New(mixes[0], bed.Scratch)
	if err == nil {
		err = b.AddChassis("held")
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("holding")
	time.Sleep(bed.Patience)
}

// heldDaemons counts the processes, in any PID namespace below ours, that
// holdChassis started.
func heldDaemons(t *testing.T) (n int) {
	paths, err := filepath.Glob("/proc/[0-9]*/environ")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		if environment, _ := os.ReadFile(path); strings.Contains(string(environment), "/held/run") {
			n++
		}
	}
	return n
}

func TestKilledRunLeavesNothing(t *testing.T) {
	run := exec.Command("/proc/self/exe", "-mix=stock")
	run.Env, run.Stderr = append(os.Environ(), holdVariable+"=1"), os.Stderr
	stdout, err := run.StdoutPipe()
	if err == nil {
		err = run.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	if line, err := bufio.NewReader(stdout).ReadString('\n'); line != "holding\n" {
		t.Fatalf("got %q, %v", line, err)
	}
	if heldDaemons(t) == 0 {
		t.Error("no daemon of the run is visible, so their end would prove nothing")
	}
	if err := run.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_, _ = io.Copy(io.Discard, stdout)
	_ = run.Wait()
	for start := time.Now(); heldDaemons(t) > 0; time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > bed.Patience/2 {
			t.Fatalf("%d daemons outlived the run", heldDaemons(t))
		}
	}
	if files, _ := filepath.Glob(bed.Scratch + "/*/held"); len(files) > 0 {
		t.Errorf("the run left %v", files)
	}
}
