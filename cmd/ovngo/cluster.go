package main

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"ovngo/internal/node"
	"ovngo/internal/site"
	"ovngo/internal/trust"
)

func clusterCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Grow, inspect and mend a cluster",
		Long: `Grow, inspect and mend a cluster.

All commands but "recover" ask the node that is running in OVN_RUNDIR.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(tokenCommand(), statusCommand(), certCommand(), removeCommand(), leaveCommand(), recoverCommand())
	return cmd
}

func tokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Print a token with which nodes join",
		Long: `Print a token, for --join or --join-file. It serves any number of nodes until it
expires, or a node is removed.

A member can rewrite the whole network. Give a less trusted host a token for a chassis.`,
		Args: cobra.NoArgs,
	}
	role := cmd.Flags().String("role", string(trust.Member), "the `ROLE` that it allows: member, which includes chassis, or chassis")
	lifetime := cmd.Flags().Duration("valid-for", 24*time.Hour, "let it expire after `DURATION`, such as 30m")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		token, err := node.AskCluster(cmd.Context(), "token", *role, lifetime.String())
		fmt.Fprint(cmd.OutOrStdout(), token)
		return err
	}
	return cmd
}

func askStatus(cmd *cobra.Command) (status site.Status, text string, err error) {
	if text, err = node.AskCluster(cmd.Context(), "status"); err == nil {
		err = json.Unmarshal([]byte(text), &status)
	}
	return status, text, err
}

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "status", Short: "Show the members and their health", Args: cobra.NoArgs}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		status, text, err := askStatus(cmd)
		if err != nil {
			return err
		} else if !*asJSON {
			text = status.String()
		}
		fmt.Fprint(cmd.OutOrStdout(), text)
		return nil
	}
	return cmd
}

func certCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cert [flags] NAME",
		Short: "Issue a certificate for a stock chassis or a client",
		Long: `Write NAME-privkey.pem, NAME-cert.pem and cacert.pem, for a program that is not ovngo.

A chassis's NAME must be its system-id. Nothing renews the certificate: issue
another under the same name before it expires. "ovngo cluster remove" revokes both.`,
		Args: countArgs(1, 1, `name the holder, as in "ovngo cluster cert hv9"`),
	}
	role := cmd.Flags().String("role", string(trust.Chassis), "the holder's `ROLE`: chassis, or client, which may change both databases")
	lifetime := cmd.Flags().Duration("valid-for", trust.NodeLifetime, "let it expire after `DURATION`")
	dir := cmd.Flags().String("out", ".", "write the files in `DIR`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		name, key := args[0], trust.NewKey()
		paths := []string{filepath.Join(*dir, name+"-privkey.pem"), filepath.Join(*dir, name+"-cert.pem"), filepath.Join(*dir, "cacert.pem")}
		status, _, err := askStatus(cmd)
		if err != nil {
			return err
		}
		text, err := node.AskCluster(cmd.Context(), "cert", name, *role, lifetime.String(), base64.StdEncoding.EncodeToString(trust.PublicKey(key)))
		if err != nil {
			return err
		}
		_, ca := pem.Decode([]byte(text))
		if old, err := os.ReadFile(paths[2]); err == nil && string(old) != string(ca) {
			return fmt.Errorf("%s is another authority's certificate: choose another directory with --out", paths[2])
		}
		err = os.MkdirAll(*dir, 0o700)
		for i, content := range [][]byte{trust.KeyPEM(key), []byte(text[:len(text)-len(ca)]), ca} {
			if err == nil {
				err = trust.WriteFile(paths[i], content)
			}
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s.\nSouthbound: %s\n", strings.Join(paths, ", "), status.Southbound)
		if trust.Role(*role) == trust.Client {
			fmt.Fprintf(cmd.OutOrStdout(), "Northbound: %s\n", status.Northbound)
		}
		return nil
	}
	return cmd
}

const tokensRevoked = "All tokens are revoked, so that it cannot come back unasked."

func removeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "remove NAME",
		Short: "Take a member, chassis or client out of the cluster",
		Long:  "Take a member, chassis or client out of the cluster, whether it is running or not.\n\nIt is locked out, and its chassis is deleted. " + tokensRevoked,
		Args:  countArgs(1, 1, `name one node; "ovngo cluster status" lists them`),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, err := node.AskCluster(cmd.Context(), "remove", args[0])
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "Removed %s. %s\n", args[0], tokensRevoked)
			}
			return err
		},
	}
}

func leaveCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "leave",
		Short: "Take this node out of the cluster, and stop it",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := node.AskCluster(cmd.Context(), "leave")
			if err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), "This node has left, and is stopping. "+tokensRevoked)
			}
			return err
		},
	}
}

const recoveryWarning = `This makes the member in %s the only one of a new cluster.
  - Writes that had not reached it are lost, even if they were acknowledged.
  - The other members must stay stopped, and later join with empty data directories.
    If enough of them run again, there are two clusters that disagree.
`

func recoverCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "recover",
		Short: "Start a new cluster from one stopped survivor",
		Long:  "Start a new cluster from one stopped survivor, when a quorum is lost for good.\n\n" + fmt.Sprintf(recoveryWarning, "--data-dir"),
		Args:  cobra.NoArgs,
	}
	dir := cmd.Flags().String("data-dir", node.DefaultDataDir(), "the survivor's `DIR`")
	sure := cmd.Flags().Bool("yes", false, "do not ask")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		keptCA, err := node.Recover(*dir, func() error {
			if fmt.Fprintf(cmd.ErrOrStderr(), recoveryWarning, *dir); *sure {
				return nil
			}
			fmt.Fprint(cmd.ErrOrStderr(), `Type "yes" to go on: `)
			if answer, _ := bufio.NewReader(cmd.InOrStdin()).ReadString('\n'); strings.TrimSpace(answer) != "yes" {
				return errors.New("nothing was changed; a script can pass --yes")
			}
			return nil
		})
		if err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), `Recovered. Start this member, then let others join with a new "ovngo cluster token".`)
		if !keptCA {
			fmt.Fprintln(cmd.OutOrStdout(), "It had no vote, so the cluster has a new authority: each chassis must join again from an empty data directory, with a member's token, and each client needs a new certificate.")
		}
		return nil
	}
	return cmd
}
