package main

import (
	"errors"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
	"ovngo/internal/lab"
)

func labCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lab",
		Short: "Run a throwaway network that carries real packets",
		Long: `Run a private Open vSwitch and all-in-one inside namespaces, until interrupted.

The lab touches neither the host's network nor its Open vSwitch, and removes
everything when it stops. It needs root.`,
		Args: cobra.NoArgs,
	}
	path := cmd.PersistentFlags().String("dir", lab.DefaultDir, "the lab's `DIR`, which tells one lab from another")
	dir := func() lab.Dir { return lab.Dir(daemon.Absolute(*path)) }
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx, stop := daemon.WithSignals(cmd.Context())
		defer stop()
		return lab.Run(ctx, dir(), "lab", "supervise", "--dir", string(dir()))
	}
	cmd.AddCommand(labPlugCommand(dir), labExecCommand(dir), labSuperviseCommand(dir))
	return cmd
}

func labPlugCommand(dir func() lab.Dir) *cobra.Command {
	return &cobra.Command{
		Use:   "plug PORT",
		Short: "Give a logical switch port a guest with the port's addresses",
		Args:  countArgs(1, 1, `name one logical switch port, as in "ovngo lab plug PORT"`),
		RunE: func(cmd *cobra.Command, args []string) error {
			return lab.Plug(cmd.Context(), dir(), args[0], cmd.OutOrStdout())
		},
	}
}

func labExecCommand(dir func() lab.Dir) *cobra.Command {
	return &cobra.Command{
		Use:                   "exec [--dir DIR] PORT -- COMMAND [ARG...]",
		Short:                 "Run a command in a port's guest",
		DisableFlagsInUseLine: true,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < 2 || cmd.ArgsLenAtDash() > 1 {
				return errors.New(`name a port and a command, as in "ovngo lab exec PORT -- ping 10.0.0.1"`)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return lab.Exec(cmd.Context(), dir(), args[0], args[1:])
		},
	}
}

func labSuperviseCommand(dir func() lab.Dir) *cobra.Command {
	return &cobra.Command{
		Use:    "supervise",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := daemon.WithSignals(cmd.Context())
			defer stop()
			return lab.Supervise(ctx, dir(), cmd.OutOrStdout())
		},
	}
}
