package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
	"ovngo/internal/node"
	"ovngo/internal/transfer"
	"ovngo/ovsdb/dbfile"
)

func dbCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "db",
		Short: "Move databases between ovngo and stock files",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(importCommand(), exportCommand())
	return cmd
}

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import [flags] FILE...",
		Short: "Read stock database files into a stopped node's data directory",
		Long: `Read standalone or clustered database files into a stopped node's data directory.

UUIDs and tunnel keys are kept, and older schemas are brought up to date.
Whatever cannot be carried over is listed. The files are not altered.`,
		Args: countArgs(1, daemon.Unlimited, `name the files to import, as in "ovngo db import ovnnb_db.db ovnsb_db.db"`),
	}
	dir := cmd.Flags().String("data-dir", node.DefaultDataDir(), "import into `DIR`")
	overwrite := cmd.Flags().Bool("overwrite", false, "replace databases that already hold rows")
	dryRun := cmd.Flags().Bool("dry-run", false, "only report what would be imported")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if slices.Contains(files, "-") {
			return errors.New("standard input cannot be imported: save it as a file first")
		}
		progress := newProgress(cmd.ErrOrStderr())
		plan, err := transfer.Prepare(cmd.Context(), files, progress.report)
		if err == nil && !*dryRun {
			progress.report("writing "+*dir, 0, -1)
			err = node.Import(plan, *dir, *overwrite)
		}
		progress.finish()
		if errors.Is(err, transfer.ErrHasData) {
			return fmt.Errorf("%w: give --overwrite to replace it, or another --data-dir", err)
		}
		if err != nil {
			return err
		}
		for _, report := range plan.Reports() {
			fmt.Fprintln(cmd.OutOrStdout(), report)
		}
		if *dryRun {
			fmt.Fprintln(cmd.OutOrStdout(), "This was a dry run: nothing was written.")
		}
		return nil
	}
	return cmd
}

// An exportSource is where "db export" finds its database.
type exportSource struct {
	dir, remote string
	tls         tlsFlags
}

func (s *exportSource) read(ctx context.Context, database string) (*dbfile.Contents, error) {
	switch {
	case s.dir != "" && (s.remote != "" || s.tls != tlsFlags{}):
		return nil, errors.New("--data-dir reads a stopped node, so --db and the TLS flags do not apply")
	case s.dir != "":
		return node.ReadStopped(s.dir, database)
	}
	tls, err := s.tls.options()
	if err != nil {
		return nil, err
	}
	return node.ReadRunning(ctx, s.remote, database, tls)
}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export [flags] nb|sb|DATABASE FILE",
		Short: "Write a database as a stock file",
		Long: `Write a consistent copy of a database as a standalone stock file.

It is read from the node running in OVN_RUNDIR, unless a flag says otherwise.
The file is a backup, and the way back to the stock ovsdb-server.`,
		Args: countArgs(2, 2, `name a database and a file, as in "ovngo db export nb backup.db"`),
	}
	var source exportSource
	var options transfer.ExportOptions
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&source.dir, "data-dir", "", "read from the stopped node's `DIR`")
	cmd.Flags().StringVar(&source.remote, "db", "", "read from the server at `REMOTE`")
	cmd.Flags().StringVar(&options.SchemaFile, "schema", "", "write for the older schema in `FILE`, listing what that cannot hold")
	source.tls.declare(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if args[1] == "-" {
			return errors.New("an export cannot go to standard output: name a file")
		}
		ctx, stop := daemon.WithSignals(cmd.Context()) // so that a part-written file is removed
		defer stop()
		progress := newProgress(cmd.ErrOrStderr())
		defer progress.finish()
		progress.report("reading "+args[0], 0, -1)
		contents, err := source.read(ctx, args[0])
		if err != nil {
			return err
		}
		options.Progress = progress.report
		report, err := transfer.Export(ctx, contents, args[1], options)
		if err != nil {
			return err
		}
		progress.finish()
		fmt.Fprintln(cmd.OutOrStdout(), report)
		return nil
	}
	return cmd
}
