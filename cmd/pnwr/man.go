package main

import (
	"strings"

	mango "github.com/muesli/mango-cobra"
	"github.com/muesli/roff"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func (a *app) manCommand() *cobra.Command {
	return &cobra.Command{
		Use: "man", Short: "Print the man page", Hidden: true, Args: arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			root := new(app).rootCommand()
			root.Long = strings.NewReplacer("\n\n", "\n", "\n", " ").Replace(root.Long) // mango makes each line a paragraph
			unquote := func(f *pflag.Flag) { _, f.Usage = pflag.UnquoteUsage(f) }
			root.PersistentFlags().VisitAll(unquote)
			for _, cmd := range root.Commands() {
				cmd.Short, _, _ = strings.Cut(cmd.Long, "\n\n") // mango prints only Short
				cmd.Flags().VisitAll(unquote)
			}
			page, err := mango.NewManPage(1, root)
			if err != nil {
				return err
			}
			a.printf("%s\n", page.Build(roff.NewDocument()))
			return nil
		},
	}
}
