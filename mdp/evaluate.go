package mdp

import (
	"context"
	"fmt"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/internal/linear"
	"github.com/pnwr/pnwr/internal/scc"
)

// Values holds exact optimal values, and a strategy that attains them. It
// covers what the vertices given to [Model.Evaluate] reach.
type Values struct {
	m      *Model
	val    Valuation
	labels []exact.Number
	value  []exact.Number
	best   []Choice
}

// Of returns the value of v.
func (vs *Values) Of(v Vertex) exact.Number {
	c, ok := v.Choice()
	if !ok {
		return vs.value[v]
	}
	successors := vs.m.Successors(c)
	values := make([]exact.Number, len(successors))
	for i, t := range successors {
		values[i] = vs.value[t]
	}
	return exact.Dot(vs.probabilities(c), values)
}

// Best returns the choice of an optimal strategy in s, which is no target.
func (vs *Values) Best(s State) Choice { return vs.best[s] }

func (vs *Values) probabilities(c Choice) []exact.Number {
	labels := vs.m.Labels(c)
	if labels[0] == Unlabelled {
		return vs.val.unlabelled(c, len(labels))
	}
	out := make([]exact.Number, len(labels))
	for i, l := range labels {
		out[i] = vs.labels[l]
	}
	return out
}

// Evaluate computes the exact values of the given vertices and all that they
// reach, or of the whole model if none is given. It refuses a valuation that
// is not graph preserving.
//
// It works on the model as it is, and shares no reduction with the methods
// whose witnesses it checks.
func (m *Model) Evaluate(ctx context.Context, val Valuation, of ...Vertex) (*Values, error) {
	if err := m.Check(val); err != nil {
		return nil, err
	}
	var roots []State
	for _, v := range of {
		if !m.Has(v) {
			return nil, fmt.Errorf("the model has no vertex number %d", v)
		}
		roots = append(roots, m.Below(v)...)
	}
	vs := &Values{m: m, val: val, value: make([]exact.Number, m.NumStates()), best: make([]Choice, m.NumStates())}
	for _, p := range m.a.Polynomials {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		vs.labels = append(vs.labels, exact.Eval(p, val.Params))
	}
	node := make([]linear.Node, m.NumStates())
	for states := range scc.Components(m.NumStates(), roots, m.Next) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(states) == 1 && vs.backUp(states[0]) {
			continue
		}
		if err := (&component{vs, states, node}).solve(ctx); err != nil {
			return nil, err
		}
	}
	return vs, nil
}

// backUp gives s its value from those of its successors, unless it is one itself.
func (vs *Values) backUp(s State) bool {
	for _, t := range vs.m.Next(s) {
		if t == s {
			return false
		}
	}
	first, end := vs.m.Choices(s)
	if first == end {
		vs.value[s] = exact.Rat(vs.m.Weight(s))
	}
	for c := first; c < end; c++ {
		if value := vs.Of(c.Vertex()); c == first || value.Cmp(vs.value[s]) > 0 {
			vs.value[s], vs.best[s] = value, c
		}
	}
	return true
}

// ValuesOf returns the exact values of some vertices.
func (m *Model) ValuesOf(ctx context.Context, val Valuation, of ...Vertex) ([]exact.Number, error) {
	values, err := m.Evaluate(ctx, val, of...)
	if err != nil {
		return nil, err
	}
	out := make([]exact.Number, len(of))
	for i, v := range of {
		out[i] = values.Of(v)
	}
	return out, nil
}
