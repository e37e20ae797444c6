package draw

import (
	"slices"
	"strings"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/mdp"
)

// crowd is how many edges may end in one target. Beyond that each gets a copy,
// as they would otherwise run through the whole picture.
const crowd = 4

// graphScene turns the cut into nodes and edges.
type graphScene struct {
	*figure
	out    scene
	nodeOf map[mdp.State]int
	shared []string          // the parts of a description that all drawn states have
	copies map[mdp.State]int // how many there are so far, of a target that is copied
}

func (f *figure) scene() *scene {
	g := graphScene{f, scene{heading: f.heading(), notes: f.notes()}, map[mdp.State]int{}, f.shared(), map[mdp.State]int{}}
	if len(g.shared) > 0 {
		g.out.notes = append(g.out.notes, "All states drawn have "+strings.Join(g.shared, and)+".")
	}
	entering := map[mdp.State]int{}
	for _, s := range f.cut.states {
		for _, c := range f.cut.choices[s] {
			for _, t := range f.Model.Successors(c) {
				if !f.final(s) {
					entering[t]++
				} else if _, ok := entering[t]; !ok && t != s {
					entering[t] = 0
				}
			}
		}
	}
	// Cycles are entered from the first node, which reads best if it is initial.
	for _, s := range slices.Concat(f.Model.Initial(), f.cut.states) {
		_, done := g.nodeOf[s]
		switch n, used := entering[s]; {
		case done || !f.cut.shown[s]:
		case f.Model.IsTarget(s) && used && n == 0 && f.roles[s.Vertex()] == 0: // final states stand for it
		case f.final(s) && n > crowd:
			g.copies[s] = 0
		default:
			g.nodeOf[s] = g.out.add(g.state(s))
		}
	}
	for _, s := range f.cut.states {
		if !f.final(s) {
			g.addChoices(s)
		}
	}
	if len(g.copies) > 0 {
		g.out.notes = append(g.out.notes, "A target with many edges into it is drawn once for each.")
	}
	return &g.out
}

// and joins the variables in a description.
const and = " & "

// shared returns the variables that are the same in all drawn states, if they
// would crowd out those that differ.
func (f *figure) shared() (parts []string) {
	described := 0
	for _, s := range f.cut.states {
		text := f.describe(s.Vertex())
		if text == "" {
			continue
		}
		own := strings.Split(text, and)
		if described++; described == 1 && len(text) > 60 {
			parts = slices.Clone(own)
		}
		parts = slices.DeleteFunc(parts, func(part string) bool { return !slices.Contains(own, part) })
	}
	if described < 2 {
		return nil
	}
	return parts
}

// final reports whether s is drawn as a target. A state with variables is, if a
// property has tied it to one or it can only stay where it is.
func (f *figure) final(s mdp.State) bool {
	next, c := f.Model.Next(s), f.Model.Arrays().FirstChoice[s]
	return len(next) == 0 ||
		len(next) == 1 && (next[0] == s || f.Model.IsTarget(next[0])) && f.describe(s.Vertex()) != "" && f.roles[c.Vertex()] == 0
}

// worth is the value of a final state.
func (f *figure) worth(s mdp.State) (weight exact.Number) {
	if !f.Model.IsTarget(s) {
		s = f.Model.Next(s)[0]
	}
	if f.Model.IsTarget(s) {
		weight = exact.Rat(f.Model.Weight(s))
	}
	return f.shownAs(weight)
}

func (g *graphScene) state(s mdp.State) node {
	m, name, description := g.Model, g.Model.StateName(s), g.describe(s.Vertex())
	n := node{lines: wrap(name, nameStyle, " ", 24, 2), hint: name, role: g.roles[s.Vertex()], initial: slices.Contains(m.Initial(), s)}
	if description != "" && g.copies[s] == 0 {
		own := slices.DeleteFunc(strings.Split(description, and), func(part string) bool { return slices.Contains(g.shared, part) })
		n.lines, n.hint = append(n.lines, wrap(strings.Join(own, and), detailStyle, and, 24, 5)...), name+": "+description
	}
	switch first, end := m.Choices(s); {
	case g.final(s):
		n.shape = doubleRound
		if s > mdp.Fin {
			n.lines = append(n.lines, line{"worth " + bare(equals(g.worth(s), 12)), detailStyle})
		}
	case g.witness != nil:
		n.lines = append(n.lines, line{g.value(s.Vertex(), fraction), valueStyle})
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
				n.lines = append(n.lines, line{g.value(c.Vertex(), fraction), valueStyle})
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
		if _, copied := g.copies[t]; copied {
			e.to = g.out.add(g.state(t))
			g.copies[t]++
		}
		if label > mdp.One {
			e.lines = wrap(formula(m, m.Polynomial(label)), labelStyle, " ", 30, 3)
		}
		if probabilities != nil && label == mdp.Unlabelled {
			e.lines = []line{{bare(equals(probabilities[i], fraction)), valueStyle}}
		} else if probabilities != nil && !m.Polynomial(label).IsConst() {
			e.lines = append(e.lines, line{equals(probabilities[i], fraction), valueStyle})
		}
		g.out.edges = append(g.out.edges, e)
	}
	g.addRest(from, hidden, "successor")
}

// addRest stands in for what has no room.
func (g *graphScene) addRest(from, n int, what string) {
	if n > 0 {
		text := count(n, "more "+what)
		g.out.edges = append(g.out.edges, edge{from: from, to: g.out.add(node{shape: plain, lines: []line{{text, detailStyle}}, hint: text})})
	}
}
