package e2e

import (
	"flag"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/script"
)

var (
	mixNames = flag.String("mix", os.Getenv("MIX"), "the mixes to run, separated by commas, or all (default: four in full, and a tour in the others)")
	mixes    []bed.Mix
)

func TestMain(m *testing.M) {
	log.SetFlags(0)
	flag.DurationVar(&bed.Patience, "patience", bed.Patience, "how long to wait for what should happen")
	flag.BoolVar(&bed.Kernel, "kernel", false, "use the kernel datapath, and add the scenarios that need it")
	// A scenario mostly waits. The command line can still override this.
	if err := flag.Set("test.parallel", strconv.Itoa(3*runtime.NumCPU())); err != nil {
		log.Fatal(err)
	}
	flag.Parse()
	var err error
	if mixes, err = bed.ParseMixes(*mixNames); err != nil {
		log.Fatal(err)
	}
	if err := bed.EnterSandbox(slices.ContainsFunc(mixes, bed.Mix.UsesOvngo)); err != nil {
		log.Fatal(err)
	}
	if err := os.Setenv("GOTMPDIR", bed.Scratch); err != nil { // where testscript makes its directories
		log.Fatal(err)
	}
	if os.Getenv(holdVariable) != "" {
		holdChassis()
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// These mixes pair the same parts as the other four in other ways. Unless they are asked for, they take a tour of the features.
var (
	touredMixes = []string{"side-by-side", "our-northd", "our-database"}
	tour        = regexp.MustCompile(`^(site-.*|restart-(controller|database|northd)|acl-(across-router|policy-change)|port-(group|move|security-ip|up|virtual)|` +
		`switch-(flooding|learning)|router-(connected|neighbours|bfd)|gateway-failover|balancer-health|multicast-snooping|dhcp4-options|` +
		`binding-migration|tunnel-(formats|vxlan|stt)|wait-for-changes)$`)
)

func TestScenarios(t *testing.T) {
	if !bed.Kernel { // a virtual machine has no sources, and is never cached
		dependOnProduct(t)
	}
	scenarios, err := script.Load("scenarios")
	if err != nil {
		t.Fatal(err)
	}
	if bed.Kernel {
		more, err := script.Load("kernel")
		if err != nil {
			t.Fatal(err)
		}
		scenarios = append(scenarios, more...)
	}
	for _, mix := range mixes {
		chosen := scenarios
		if *mixNames == "" && slices.Contains(touredMixes, mix.Name) {
			chosen = script.Sample(scenarios, tour)
		}
		t.Run(mix.Name, func(t *testing.T) { script.Run(t, mix, chosen) })
	}
}

// dependOnProduct keeps go test from reusing a result after the product, which
// this package does not import, has changed: it watches directories that a test lists.
func dependOnProduct(t *testing.T) {
	err := filepath.WalkDir("..", func(_ string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
