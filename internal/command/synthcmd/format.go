package synthcmd

import (
	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/command/fileio"
)

func formatCommand() *cobra.Command {
	var language, target string
	cmd := &cobra.Command{
		Use:   "fmt FILE",
		Short: "Print a program in the native language",
		Long: `Print a program in the canonical form of the native language. This is the text that a
certificate holds, and that a verdict is about. It has no comments.`,
		Example: "  synth fmt race.pgcl",
		Args:    cli.One("one program"),
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := fileio.ReadProgram(cmd.Context(), args[0], language)
			if err != nil {
				return err
			}
			if err := fileio.CheckOutput(target, args[0]); err != nil {
				return err
			}
			return fileio.Write(target, []byte(source.Program.String()))
		},
	}
	cli.LangFlag(cmd, &language)
	cmd.Flags().StringVarP(&target, "output", "o", fileio.Std, "write the program to `FILE`")
	return cmd
}
