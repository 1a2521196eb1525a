// Ovngo is the OVN control plane in one program: the Northbound and Southbound
// databases, northd and the controller.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
)

func main() {
	daemon.RestoreName()
	err := execute(filepath.Base(os.Args[0]), os.Args[1:])
	if status, reported := errors.AsType[daemon.ExitStatus](err); reported {
		os.Exit(int(status))
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", filepath.Base(os.Args[0]), err)
		os.Exit(1)
	}
}

func execute(program string, args []string) error {
	root := rootCommand(program)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf(`%w; see "%s --help"`, err, cmd.CommandPath())
	})
	if cmd, _, err := root.Find(args); err == nil && cmd.Flags().Lookup("verbose") != nil {
		args = daemon.ExpandVerbose(args)
	}
	root.SetArgs(args)
	return root.Execute()
}

// rootCommand is the stock daemon's alone when the program is linked under its name.
func rootCommand(program string) *cobra.Command {
	dropIns := []*cobra.Command{ovsdbServerCommand(), northdCommand(), controllerCommand()}
	if i := slices.IndexFunc(dropIns, func(cmd *cobra.Command) bool { return cmd.Name() == program }); i >= 0 {
		return dropIns[i]
	}
	root := &cobra.Command{Use: "ovngo", Short: "The OVN control plane in one program"}
	addVersionFlag(root, "ovngo")
	root.AddCommand(allInOneCommand(), centralCommand(), chassisCommand(), clusterCommand(), labCommand(), dbCommand())
	root.AddCommand(dropIns...)
	return root
}

func addVersionFlag(cmd *cobra.Command, program string) {
	cmd.Version = daemon.Version(program)
	cmd.SetVersionTemplate("{{.Version}}\n")
	cmd.Flags().BoolP("version", "V", false, "print the version")
}

// countArgs checks the number of arguments, and gives advice if it is wrong.
func countArgs(least, most int, advice string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < least || most != daemon.Unlimited && len(args) > most {
			return errors.New(advice)
		}
		return nil
	}
}
