package mdp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/pnwr/pnwr/poly"
)

// Arrays is how a model is stored. Filling it in directly is the fast way to
// make a large model; a [Builder] is the easy way.
type Arrays struct {
	// State s has the choices from FirstChoice[s] to FirstChoice[s+1].
	// Targets have none. The first two states are Fail and Fin.
	FirstChoice []Choice
	// Choice c has the edges from FirstEdge[c] to FirstEdge[c+1].
	FirstEdge []int32
	// Successors and Labels have one entry for each edge. The successors of a
	// choice are distinct. A choice with one successor is never Unlabelled.
	Successors []State
	Labels     []Label
	// Polynomials gives the meaning of each Label. It starts with the constant
	// 1, and no edge has the polynomial 0.
	Polynomials []poly.Poly

	Weights     map[State]*big.Rat // of the targets other than Fail and Fin
	Initial     []State
	Params      []Param
	Assumptions []poly.Constraint
	Minimizing  bool // see Model.Minimizing

	// Name names the states after Fail and Fin. If it is nil they are
	// numbered from 0, as in PRISM.
	Name func(State) string
	// Actions, unless nil, gives each choice an index into ActionNames.
	// The name "" means that the choice has no action.
	Actions     []int32
	ActionNames []string
}

// ChoiceError is a fault in one choice of a model being made.
type ChoiceError struct {
	Choice Choice
	Name   string
	Msg    string
}

func (e *ChoiceError) Error() string { return "choice " + e.Name + ": " + e.Msg }

// FromArrays checks a and makes a model of it, in linear time. The model keeps
// the slices, which must not be changed afterwards.
func FromArrays(a Arrays) (*Model, error) {
	m := newModel(a)
	for _, check := range []func() error{m.checkShape, m.checkStates, m.checkVariables, m.collectConstraints} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *Model) checkShape() error {
	a := &m.a
	switch {
	case len(a.FirstChoice) < 3 || a.FirstChoice[0] != 0 || a.FirstChoice[2] != 0:
		return errors.New("the first two states must be the targets fail and fin")
	case len(a.FirstEdge) == 0 || a.FirstEdge[0] != 0 || !slices.IsSorted(a.FirstChoice) || !slices.IsSorted(a.FirstEdge):
		return errors.New("offsets must ascend from 0")
	case int(a.FirstChoice[m.NumStates()]) != m.NumChoices() || int(a.FirstEdge[m.NumChoices()]) != m.NumEdges() ||
		len(a.Labels) != m.NumEdges() || a.Actions != nil && len(a.Actions) != m.NumChoices():
		return errors.New("the lengths of the arrays do not agree")
	case len(a.Polynomials) == 0 || !a.Polynomials[One].Equal(poly.Int(1)):
		return errors.New("the first polynomial must be 1")
	case !within(a.Successors, 0, m.NumStates()) || !within(a.Initial, 0, m.NumStates()) ||
		!within(a.Labels, Unlabelled, len(a.Polynomials)) || !within(a.Actions, 0, len(a.ActionNames)):
		return errors.New("an index is out of range")
	}
	return nil
}

func within[I ~int32](indices []I, first I, end int) bool {
	for _, i := range indices {
		if i < first || int(i) >= end {
			return false
		}
	}
	return true
}

func (m *Model) checkStates() error {
	targets := 0
	for s := Fin + 1; int(s) < m.NumStates(); s++ {
		if m.IsTarget(s) {
			if targets++; m.a.Weights[s] == nil {
				return fmt.Errorf("state %s is no target and has no choice", m.StateName(s))
			}
		}
	}
	if targets != len(m.a.Weights) {
		return errors.New("a state with choices has a weight")
	}
	return nil
}

func (m *Model) checkVariables() error {
	known := func(p poly.Poly, n int) bool { return within(p.Vars(), 0, n) }
	ok := true
	for i, p := range m.a.Params {
		ok = ok && known(p.ReciprocalOf, i)
	}
	for _, p := range m.a.Polynomials {
		ok = ok && known(p, len(m.a.Params))
	}
	for _, c := range m.a.Assumptions {
		ok = ok && known(c.Poly, len(m.a.Params))
	}
	if !ok {
		return errors.New("a polynomial has a variable that is no parameter")
	}
	return nil
}

// collectConstraints checks every choice, and reads the constraints off each
// distinct list of labels once.
func (m *Model) collectConstraints() error {
	var all []poly.Constraint
	var key []byte
	seenLists, seenLabels := map[string]bool{}, make([]bool, len(m.a.Polynomials))
	lastUse := make([]Choice, m.NumStates()) // 1 + the last choice with this successor
	m.trivial = true
	for c := range Choice(m.NumChoices()) {
		labels := m.Labels(c)
		if len(labels) == 1 && labels[0] == One {
			continue
		}
		fault := func(msg string) error { return &ChoiceError{c, m.VertexName(c.Vertex()), msg} }
		key = key[:0]
		for i, t := range m.Successors(c) {
			if lastUse[t] == c+1 {
				return fault("a successor is repeated")
			}
			lastUse[t] = c + 1
			key = binary.LittleEndian.AppendUint32(key, uint32(labels[i]))
		}
		if seenLists[string(key)] {
			continue
		}
		seenLists[string(key)] = true
		if len(labels) > 1 && !slices.ContainsFunc(labels, func(l Label) bool { return l != Unlabelled }) {
			continue
		}
		excess, msg := m.excess(labels)
		if msg != "" {
			return fault(msg)
		}
		m.trivial = m.trivial && len(labels) == 1
		for _, l := range labels {
			if !seenLabels[l] {
				seenLabels[l] = true
				all = append(all, poly.Constraint{Poly: m.Polynomial(l), Rel: poly.Positive})
			}
		}
		all = append(all, poly.Constraint{Poly: excess, Rel: poly.Zero})
	}
	for x, p := range m.a.Params {
		if p.Hidden() {
			all = append(all, poly.Constraint{Poly: poly.Var(x).Poly().Mul(p.ReciprocalOf).Sub(poly.Int(1)), Rel: poly.Zero})
		}
	}
	m.constraints = poly.Distinct(append(all, m.a.Assumptions...))
	return nil
}

// excess returns the sum of the labels less 1, or why they are no distribution.
func (m *Model) excess(labels []Label) (_ poly.Poly, fault string) {
	parts, constant := make([]poly.Poly, len(labels)), true
	for i, l := range labels {
		if l == Unlabelled {
			return poly.Poly{}, "an unlabelled choice has no labels at all, and two successors or more"
		}
		if parts[i] = m.Polynomial(l); parts[i].IsZero() {
			return poly.Poly{}, "an edge has the label 0"
		}
		constant = constant && parts[i].IsConst()
	}
	sum := poly.Sum(parts...)
	excess := sum.Sub(poly.Int(1))
	if constant && !excess.IsZero() {
		return poly.Poly{}, "the probabilities sum to " + sum.String() + ", not 1"
	}
	return excess, ""
}

// LabelTable gives equal polynomials the same label. The zero value is ready
// to use.
type LabelTable struct {
	polynomials []poly.Poly
	byKey       map[string]Label
}

// Label returns the label of p, adding it if it is new.
func (t *LabelTable) Label(p poly.Poly) Label {
	if t.byKey == nil {
		t.polynomials = []poly.Poly{poly.Int(1)}
		t.byKey = map[string]Label{poly.Int(1).Key(): One}
	}
	key := p.Key()
	l, ok := t.byKey[key]
	if !ok {
		l = Label(len(t.polynomials))
		t.polynomials, t.byKey[key] = append(t.polynomials, p), l
	}
	return l
}

// Polynomials returns the table so far, as [Arrays] wants it.
func (t *LabelTable) Polynomials() []poly.Poly {
	if t.polynomials == nil {
		return []poly.Poly{poly.Int(1)}
	}
	return slices.Clip(t.polynomials)
}
