package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/pnwr"
	"github.com/pnwr/pnwr/poly"
)

func (a *app) monotoneCommand() *cobra.Command {
	var only []string
	cmd := &cobra.Command{
		Use:   "monotone MODEL [STATE]",
		Short: "Tell how the value moves with each parameter",
		Long: `Tell for each parameter whether the value of the state, by default the initial one, is
increasing, decreasing or constant in it (weakly), or neither, with valuations that show a rise and a fall.
The other parameters stay as they are. --timeout applies to each parameter.`,
		Example: "  pnwr monotone retry.pm --prop 'P=? [F \"confirmed\"]'\n  pnwr monotone routes.pmdp --region 'jam<=1/2' --json",
		Args:    arguments(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.withModel(cmd, args[0], func(ctx context.Context, s subject) error {
				start, err := startState(ctx, s, args[1:])
				if err != nil {
					return err
				}
				params, err := selectParams(s.Model, only)
				if err != nil {
					return err
				}
				return a.monotone(cmd.Context(), s, start, params)
			})
		},
	}
	cmd.Flags().StringSliceVar(&only, "param", nil, "look only at these `parameters`")
	return cmd
}

func startState(ctx context.Context, s subject, args []string) (mdp.State, error) {
	if initial := s.Model.Initial(); len(args) == 0 && len(initial) == 1 {
		return initial[0], nil
	} else if len(args) == 0 {
		return 0, fmt.Errorf("the model has %d initial states: name the state to look at, after the model", len(initial))
	}
	vertices, err := selectAll(ctx, s.Document, args)
	if err != nil {
		return 0, err
	}
	state, ok := vertices[0].State()
	if !ok || len(vertices) > 1 {
		return 0, fmt.Errorf("%s must name one state", args[0])
	}
	return state, nil
}

func selectParams(m *mdp.Model, only []string) (params []poly.Var, err error) {
	for _, name := range only {
		x, err := m.LookupParam(name)
		if err != nil {
			return nil, fmt.Errorf("--param: %w", err)
		}
		params = append(params, x)
	}
	for x, p := range m.Params() {
		if len(only) == 0 && !p.Hidden() {
			params = append(params, poly.Var(x))
		}
	}
	slices.Sort(params)
	return slices.Compact(params), nil
}

func (a *app) monotone(ctx context.Context, s subject, start mdp.State, params []poly.Var) (fault error) {
	m, all := s.Model, map[string]trendJSON{}
	if len(params) == 0 && !a.json {
		a.printf("The model has no parameters.\n")
	}
	for _, x := range params {
		a.stderr.show("working on " + m.ParamName(x))
		r, err := s.engine.Monotone(ctx, start, x)
		if errors.Is(err, context.Canceled) {
			return err
		} else if err != nil {
			r.Trend, r.Why, fault = pnwr.UnknownTrend, err.Error(), cmp.Or(fault, err)
		}
		if a.printSteps(r.Steps); m.Minimizing() {
			r = mirrored(r)
		}
		if all[m.ParamName(x)] = newTrendJSON(m, r); !a.json {
			a.printTrend(m, x, r)
		}
	}
	if a.json {
		return errors.Join(fault, a.printJSON(struct {
			State  string               `json:"state"`
			Params map[string]trendJSON `json:"params"`
		}{m.StateName(start), all}))
	}
	return fault
}

// mirrored turns the trend of a value into that of the probability behind it.
func mirrored(r pnwr.Monotonicity) pnwr.Monotonicity {
	switch r.Rise, r.Fall = r.Fall, r.Rise; r.Trend {
	case pnwr.Increasing:
		r.Trend = pnwr.Decreasing
	case pnwr.Decreasing:
		r.Trend = pnwr.Increasing
	}
	return r
}

func (a *app) printTrend(m *mdp.Model, x poly.Var, r pnwr.Monotonicity) {
	a.printf("%s: %s\n", m.ParamName(x), r.Trend)
	if r.Trend != pnwr.Neither {
		a.printf("  %s\n", r.Why)
	}
	var rows []string
	for i, c := range []*pnwr.Change{r.Rise, r.Fall} {
		if c != nil && (r.Trend == pnwr.Neither || r.Trend == pnwr.UnknownTrend) {
			rows = append(rows,
				fmt.Sprintf("  %s from\t%s\tat %s", []string{"rises", "falls"}[i], briefText(shown(m, c.Before)), valuationText(m, c.From)),
				fmt.Sprintf("        to\t%s\tat %s", briefText(shown(m, c.After)), valuationText(m, c.To)))
		}
	}
	a.printTable(rows)
	_ = a.stdout.Flush() // the last flush reports a failure
}

type trendJSON struct {
	Verdict string      `json:"verdict"`
	Vacuous bool        `json:"vacuous,omitempty"`
	Method  pnwr.Method `json:"method,omitempty"`
	Why     string      `json:"why,omitempty"`
	Reason  string      `json:"reason,omitempty"`
	Rise    *changeJSON `json:"rise,omitempty"`
	Fall    *changeJSON `json:"fall,omitempty"`
}

type changeJSON struct {
	From pointJSON `json:"from"`
	To   pointJSON `json:"to"`
}

type pointJSON struct {
	valuationJSON
	Value exact.Number `json:"value"`
}

func newTrendJSON(m *mdp.Model, r pnwr.Monotonicity) trendJSON {
	change := func(c *pnwr.Change) *changeJSON {
		if c == nil {
			return nil
		}
		return &changeJSON{pointJSON{newValuationJSON(m, c.From), shown(m, c.Before)}, pointJSON{newValuationJSON(m, c.To), shown(m, c.After)}}
	}
	out := trendJSON{Verdict: r.Trend.String(), Vacuous: r.Vacuous, Method: r.Method, Why: r.Why, Rise: change(r.Rise), Fall: change(r.Fall)}
	if r.Trend == pnwr.UnknownTrend {
		out.Why, out.Reason = "", r.Why
	}
	return out
}
