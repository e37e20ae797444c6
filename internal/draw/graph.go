package draw

import (
	"fmt"
	"slices"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/mdp"
)

// crowd is how many edges may end in one target. Beyond that each gets a copy,
// as they would otherwise run through the whole picture.
const crowd = 7

// graphScene turns the cut into nodes and edges.
type graphScene struct {
	*figure
	out    scene
	nodeOf map[mdp.State]int
	copied map[mdp.State]bool
}

func (f *figure) scene() *scene {
	g := graphScene{f, scene{heading: f.heading(), notes: f.notes()}, map[mdp.State]int{}, map[mdp.State]bool{}}
	entering := map[mdp.State]int{}
	for _, s := range f.cut.states {
		for _, c := range f.cut.choices[s] {
			for _, t := range f.Model.Successors(c) {
				if f.cut.shown[t] {
					entering[t]++
				}
			}
		}
	}
	// Cycles are entered from the first node, which reads best if it is initial.
	states := slices.Concat(f.Model.Initial(), f.cut.states)
	for _, s := range states {
		if _, done := g.nodeOf[s]; done || !f.cut.shown[s] || g.copied[s] {
			continue
		}
		if g.copied[s] = f.Model.IsTarget(s) && entering[s] > crowd; g.copied[s] {
			g.out.notes = append(g.out.notes, "The target "+f.Model.StateName(s)+" is drawn once for each edge into it.")
		} else {
			g.nodeOf[s] = g.out.add(g.state(s))
		}
	}
	for _, s := range f.cut.states {
		g.addChoices(s)
	}
	return &g.out
}

func (g *graphScene) state(s mdp.State) node {
	m, name, description := g.Model, g.Model.StateName(s), g.describe(s.Vertex())
	n := node{lines: wrap(name, nameStyle, " ", 24, 2), hint: name, role: g.roles[s.Vertex()], initial: slices.Contains(m.Initial(), s)}
	if description != "" {
		n.lines, n.hint = append(n.lines, wrap(description, detailStyle, " & ", 24, 4)...), name+": "+description
	}
	switch first, end := m.Choices(s); {
	case first == end:
		n.shape = doubleRound
		if s > mdp.Fin {
			n.lines = append(n.lines, line{equals(g.shownAs(exact.Rat(m.Weight(s))), 12), labelStyle})
		}
	case g.witness != nil:
		n.lines = append(n.lines, line{g.value(s.Vertex(), 9), valueStyle})
		fallthrough
	default:
		n.dashed = len(g.cut.choices[s]) < int(end-first)
	}
	return n
}

func (g *graphScene) addChoices(s mdp.State) {
	m, choices := g.Model, g.cut.choices[s]
	if len(choices) == 0 {
		return
	}
	first, end := m.Choices(s)
	names := m.ChoiceNames(s)
	for _, c := range choices {
		from := g.nodeOf[s]
		// In a chain, as in the paper, a state is its own choice.
		if !m.IsChain() || g.roles[c.Vertex()] != 0 {
			n := node{shape: square, hint: m.StateName(s) + "." + names[c-first], role: g.roles[c.Vertex()]}
			if end-first > 1 || m.Action(c) != "" || n.role != 0 {
				n.lines = wrap(names[c-first], labelStyle, " ", 20, 1)
			}
			if g.witness != nil && (end-first > 1 || n.role != 0) {
				n.lines = append(n.lines, line{g.value(c.Vertex(), 9), valueStyle})
			}
			from = g.out.add(n)
			g.out.edges = append(g.out.edges, edge{from: g.nodeOf[s], to: from, short: true})
		}
		g.addEdges(from, c)
	}
	g.addRest(g.nodeOf[s], int(end-first)-len(choices), "choice")
}

func (g *graphScene) addEdges(from int, c mdp.Choice) {
	m, hidden := g.Model, 0
	var probabilities []exact.Number
	if g.witness != nil {
		probabilities = m.Probabilities(*g.witness, c)
	}
	for i, t := range m.Successors(c) {
		if !g.cut.shown[t] {
			hidden++
			continue
		}
		e, label := edge{from: from, to: g.nodeOf[t]}, m.Labels(c)[i]
		if g.copied[t] {
			e.to = g.out.add(g.state(t))
		}
		if label > mdp.One {
			e.lines = wrap(formula(m, m.Polynomial(label)), labelStyle, " ", 30, 3)
		}
		if probabilities != nil && (label == mdp.Unlabelled || !m.Polynomial(label).IsConst()) {
			e.lines = append(e.lines, line{equals(probabilities[i], 9), valueStyle})
		}
		g.out.edges = append(g.out.edges, e)
	}
	g.addRest(from, hidden, "successor")
}

// addRest stands in for what has no room.
func (g *graphScene) addRest(from, count int, what string) {
	if count > 1 {
		what += "s"
	}
	if count > 0 {
		text := fmt.Sprintf("%d more %s", count, what)
		g.out.edges = append(g.out.edges, edge{from: from, to: g.out.add(node{shape: plain, lines: []line{{text, detailStyle}}, hint: text})})
	}
}
