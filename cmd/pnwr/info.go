package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pnwr/pnwr/format"
	"github.com/pnwr/pnwr/mdp"
)

type infoJSON struct {
	States      int            `json:"states"`
	Choices     int            `json:"choices"`
	Transitions int            `json:"transitions"`
	Params      []string       `json:"params"`
	Format      format.Format  `json:"format"`
	Kind        string         `json:"kind"`
	Initial     []string       `json:"initial"`
	Constraints []string       `json:"constraints"`
	Exists      *bool          `json:"valuation_exists"` // null if unknown
	Valuation   *valuationJSON `json:"valuation,omitempty"`
}

func (a *app) infoCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "info MODEL",
		Short:   "Print a model's sizes, parameters and constraints",
		Long:    "Print a model's sizes, kind, parameters and their constraints, and whether a valuation exists.\nA PRISM model is counted as PRISM counts it.",
		Example: "  pnwr info figure2a.pmdp\n  pnwr info retry.pm --json",
		Args:    arguments(1, 1),
		RunE:    func(cmd *cobra.Command, args []string) error { return a.withDocument(cmd, args[0], a.info) },
	}
}

func (a *app) info(ctx context.Context, doc *format.Document) error {
	m, size := doc.Model, doc.Size()
	out := infoJSON{
		States: size.States, Choices: size.Choices, Transitions: size.Transitions,
		Params: []string{}, Format: doc.Format(), Kind: kind(m), Initial: names(m, m.Initial()), Constraints: []string{},
	}
	for _, p := range m.Params() {
		if !p.Hidden() {
			out.Params = append(out.Params, p.Name)
		}
	}
	for _, c := range m.Constraints() {
		out.Constraints = append(out.Constraints, c.Format(m.ParamName))
	}
	engine, err := a.newEngine(m)
	if err != nil {
		return err
	}
	defer engine.Close()
	ctx, cancel := a.timeout.apply(ctx)
	defer cancel()
	val, exists, err := engine.Valuation(ctx)
	valuation := "none, so every query holds vacuously"
	switch {
	case errors.Is(err, context.Canceled):
		return err
	case err != nil:
		_, why := explain(err)
		valuation = "unknown: " + why
	case exists:
		example := newValuationJSON(m, val)
		valuation, out.Valuation = "exists: "+valuationText(m, val), &example
	}
	if err == nil {
		out.Exists = &exists
	}
	if a.json {
		return a.printJSON(out)
	}
	rows := []string{
		"kind\t" + out.Kind, fmt.Sprint("states\t", size.States), fmt.Sprint("choices\t", size.Choices), fmt.Sprint("transitions\t", size.Transitions),
	}
	if len(m.Initial()) == 1 {
		out.Initial[0] = describe(doc, m.Initial()[0].Vertex())
	}
	for _, row := range []struct {
		title string
		items []string
	}{{"initial", out.Initial}, {"parameters", out.Params}, {"constraints", out.Constraints}} {
		if len(row.items) > 0 {
			rows = append(rows, row.title+"\t"+abridged(row.items, maxLines))
		}
	}
	a.printTable(append(rows, "valuation\t"+valuation))
	return nil
}

// kind names the model's class, as the paper does.
func kind(m *mdp.Model) string {
	text := "MDP"
	if m.IsChain() {
		text = "Markov chain"
	}
	switch unlabelled := hasUnlabelled(m); {
	case unlabelled && m.IsTrivial():
		text = "trivially parametric " + text
	case unlabelled:
		text = "partly labelled parametric " + text
	case slices.ContainsFunc(m.Params(), func(p mdp.Param) bool { return !p.Hidden() }):
		text = "parametric " + text
	}
	if len(m.Targets()) > 2 && !m.Minimizing() {
		text = "weighted " + text
	}
	return text
}
