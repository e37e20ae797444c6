package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/format"
	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/pnwr"
)

// maxLines bounds a list in a text answer. JSON has all of it.
const maxLines = 20

func relation(m *mdp.Model, q query) string {
	sign := " ⊴ "
	if q.Equiv {
		sign = " ∼ "
	}
	return setText(m, q.V) + sign + setText(m, q.W)
}

func (a *app) printAnswer(doc *format.Document, q query, r pnwr.Result) {
	m := doc.Model
	a.printf("%s: %s\n", verdictText(r), relation(m, q))
	if r.Verdict == pnwr.Refuted {
		a.printWitness(doc, r)
		return
	}
	var legend []string
	for _, v := range slices.Concat(q.V, q.W) {
		if text := describe(doc, v); text != m.VertexName(v) && !slices.Contains(legend, text) && len(legend) <= maxLines {
			legend = append(legend, text)
		}
	}
	a.printList(legend)
	switch {
	case r.Verdict == pnwr.Unknown || r.Vacuous:
		a.printf("%s\n", r.Why)
	default:
		a.printf("%s\nWhy (%s): %s\n", meaning(m, q), r.Method, r.Why)
	}
	if r.VacuityUnknown {
		a.printf("Whether there is any graph-preserving valuation could not be found out.\n")
	}
}

func verdictText(r pnwr.Result) string {
	if r.Vacuous {
		return "holds vacuously"
	}
	return r.Verdict.String()
}

// meaning says in words what holds.
func meaning(m *mdp.Model, q query) string {
	quantified := func(quantifier string, set []mdp.Vertex) string {
		if len(set) == 1 {
			quantifier = ""
		}
		return quantifier + setText(m, set)
	}
	switch {
	case q.Equiv:
		return fmt.Sprintf("At every valuation, %s and %s have the same value.", quantified("the best of ", q.V), quantified("the best of ", q.W))
	case m.Minimizing():
		return fmt.Sprintf("At every valuation, %s has a probability no higher than %s.", quantified("one of ", q.W), quantified("each of ", q.V))
	}
	return fmt.Sprintf("At every valuation, %s is at least as good as %s.", quantified("one of ", q.W), quantified("each of ", q.V))
}

func (a *app) printList(lines []string) {
	for _, line := range lines[:min(len(lines), maxLines)] {
		a.printf("  %s\n", line)
	}
	if len(lines) > maxLines {
		a.printf("  … (--json has the rest)\n")
	}
}

func (a *app) printWitness(doc *format.Document, r pnwr.Result) {
	m, w := doc.Model, r.Witness
	claim := m.VertexName(w.V) + " is better than "
	if len(w.W) > 1 {
		claim += "all of "
	}
	claim += setText(m, w.W)
	if lines := slices.Concat(paramTexts(m, w.Valuation), choiceTexts(m, w.Valuation)); len(lines) == 0 {
		a.printf("%s with %s (found by %s).\n", claim, valuationText(m, w.Valuation), r.Method)
	} else {
		a.printf("%s at this valuation (found by %s):\n", claim, r.Method)
		if a.printList(lines); hasUnlabelled(m) {
			a.printf("  Unlabelled choices that are not listed are uniform.\n")
		}
	}
	if m.Minimizing() {
		a.printf("The least probabilities, checked exactly (lower is better):\n")
	} else {
		a.printf("The values, checked exactly:\n")
	}
	ranked := slices.Clone(w.W)
	slices.SortStableFunc(ranked, func(u, v mdp.Vertex) int { return w.Values[v].Cmp(w.Values[u]) })
	var rows []string
	for _, v := range append([]mdp.Vertex{w.V}, ranked[:min(len(ranked), maxLines)]...) {
		rows = append(rows, "  "+m.VertexName(v)+"\t"+briefText(shown(m, w.Values[v]))+"\t"+variables(doc, v))
	}
	if ahead, behind := w.Values[w.V], w.Values[ranked[0]]; decimal(ahead) == decimal(behind) {
		rows = append(rows, "  difference\t"+briefText(ahead.Sub(behind)))
	}
	a.printTable(rows)
}

// briefAnswer puts an answer on one line.
func briefAnswer(doc *format.Document, q query, r pnwr.Result) string {
	m := doc.Model
	line := verdictText(r) + ": " + relation(m, q)
	switch r.Verdict {
	case pnwr.Refuted:
		return line + "  at " + valuationText(m, r.Witness.Valuation)
	case pnwr.Unknown:
		return line + "  " + strings.Join(strings.Fields(r.Why), " ")
	}
	return line + "  by " + string(r.Method)
}

type answerJSON struct {
	V              string       `json:"v"`
	AllV           []string     `json:"V,omitempty"`
	W              []string     `json:"W"`
	Equiv          bool         `json:"equiv,omitempty"`
	Verdict        string       `json:"verdict"`
	Vacuous        bool         `json:"vacuous"`
	VacuityUnknown bool         `json:"vacuity_unknown,omitempty"`
	Method         pnwr.Method  `json:"method,omitempty"`
	Why            string       `json:"why,omitempty"`
	Reason         string       `json:"reason,omitempty"`
	Witness        *witnessJSON `json:"witness,omitempty"`
	Line           int          `json:"line,omitempty"`
}

type witnessJSON struct {
	valuationJSON
	Values map[string]exact.Number `json:"values"`
	Better string                  `json:"better"`
	States map[string]string       `json:"states,omitempty"`
}

func newAnswerJSON(doc *format.Document, q query, r pnwr.Result) answerJSON {
	m := doc.Model
	answer := answerJSON{
		V: m.VertexName(q.V[0]), W: vertexNames(m, q.W), Equiv: q.Equiv,
		Verdict: r.Verdict.String(), Vacuous: r.Vacuous, VacuityUnknown: r.VacuityUnknown, Method: r.Method, Why: r.Why,
	}
	if len(q.V) > 1 {
		answer.V, answer.AllV = q.text, vertexNames(m, q.V)
	}
	if r.Verdict == pnwr.Unknown {
		answer.Why, answer.Reason = "", r.Why
	}
	if w := r.Witness; w != nil {
		if slices.Contains(q.V, w.V) {
			answer.V = m.VertexName(w.V)
		}
		answer.Witness = &witnessJSON{newValuationJSON(m, w.Valuation), map[string]exact.Number{}, m.VertexName(w.V), map[string]string{}}
		for v, value := range w.Values {
			answer.Witness.Values[m.VertexName(v)] = shown(m, value)
			if s, ok := v.State(); ok && doc.Describe(s) != "" {
				answer.Witness.States[m.VertexName(v)] = doc.Describe(s)
			}
		}
	}
	return answer
}
