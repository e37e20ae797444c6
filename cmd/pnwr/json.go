package main

import (
	"encoding/json"
	"fmt"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/mdp"
)

// printJSON writes one line.
func (a *app) printJSON(value any) error {
	a.stderr.hide()
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return fmt.Errorf("%w: %w", errOutput, err)
	}
	return nil
}

// list makes JSON of a nil slice [], not null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

type valuationJSON struct {
	Params  map[string]exact.Number            `json:"params"`
	Choices map[string]map[string]exact.Number `json:"choices"`
}

func newValuationJSON(m *mdp.Model, val mdp.Valuation) valuationJSON {
	out := valuationJSON{map[string]exact.Number{}, map[string]map[string]exact.Number{}}
	for x, p := range m.Params() {
		if !p.Hidden() {
			out.Params[p.Name] = val.Params[x]
		}
	}
	for c, probabilities := range val.Choices {
		edges := map[string]exact.Number{}
		for i, t := range m.Successors(c) {
			edges[m.StateName(t)] = probabilities[i]
		}
		out.Choices[m.VertexName(c.Vertex())] = edges
	}
	return out
}
