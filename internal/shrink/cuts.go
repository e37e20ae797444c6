package shrink

// What cuts show, 64 to a word. States on different sides of a cut differ. A
// choice is needed if it has a High successor and the other choices of its state
// are Low. If the state is Low itself, it can still be made High through that
// choice: the others joined the attractor before it did, and so stay in it.
//
// Random cuts need no search. In an attractor order of both targets, let each
// choice take the side of a successor that comes before its owner, and let a state
// be High if one of its choices is. Both sides are then well founded.

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/pnwr/pnwr/internal/graph"
	"github.com/pnwr/pnwr/internal/paths"
	"github.com/pnwr/pnwr/mdp"
)

type cuts struct {
	g *graph.Indexed
	// A bit is set for each of the latest cuts in which the vertex is High.
	state, choice []uint64

	needed   []bool      // by choice
	doubtful []mdp.State // have a choice that is not known to be needed

	cell    []int32 // by state: the same for those that no cut has told apart
	cells   []cell
	crowded []mdp.State // share their cell
}

type cell struct {
	size   int32
	leader mdp.State // the one member that has been placed, or graph.None
	// The member whose sides the cell keeps in the current refinement, if any.
	keeper mdp.State
}

func newCuts(g *graph.Indexed, choices bool) *cuts {
	n := g.NumStates()
	k := &cuts{
		g: g, state: make([]uint64, n), choice: make([]uint64, g.NumChoices()), needed: make([]bool, g.NumChoices()),
		cell: make([]int32, n), cells: []cell{{int32(n), graph.None, graph.None}}, crowded: graph.Identity(n),
	}
	for s := range mdp.State(n) {
		if choices && g.Degree(s) > 1 {
			k.doubtful = append(k.doubtful, s)
		}
	}
	return k
}

// lead returns the leader of the cell of s, which becomes s if there is none.
func (k *cuts) lead(s mdp.State) mdp.State {
	c := &k.cells[k.cell[s]]
	if c.leader == graph.None {
		c.leader = s
	}
	return c.leader
}

// add learns from the cut that a search has just found.
func (k *cuts) add(search *paths.Search) {
	bit := func(v mdp.Vertex) uint64 {
		if search.IsLow(v) {
			return 0
		}
		return 1
	}
	for s := range k.state {
		k.state[s] = bit(mdp.Vertex(s))
	}
	for _, s := range k.doubtful {
		for c, end := k.g.Choices(s); c < end; c++ {
			k.choice[c] = bit(c.Vertex())
		}
	}
	k.learn()
}

// sample learns from random cuts, for as long as they answer more queries than
// searches would in the same time.
func (k *cuts) sample(ctx context.Context) error {
	order, err := graph.AttractorOrder(ctx, k.g, 2)
	if err != nil {
		return err
	}
	position := make([]int32, len(order))
	for i, s := range order {
		position[s] = int32(i)
	}
	random := rand.NewPCG(1, 2)
	for idle := 0; idle < 4; {
		k.state[mdp.Fail], k.state[mdp.Fin] = 0, ^uint64(0)
		// Some cuts lean to each side, or the far states would all end on one.
		rise, fall := random.Uint64(), random.Uint64()
		for i, s := range order[2:] {
			if graph.Cancelled(ctx, i) {
				return ctx.Err()
			}
			k.state[s] = 0
			for c, end := k.g.Choices(s); c < end; c++ {
				some, all := uint64(0), ^uint64(0)
				for _, t := range k.g.Successors(c) {
					if position[t] < position[s] {
						some, all = some|k.state[t], all&k.state[t]
					}
				}
				if k.choice[c] = all; some != all {
					k.choice[c] |= some & lean(random, rise, fall)
				}
				k.state[s] |= k.choice[c]
			}
		}
		before := len(k.cells) - len(k.doubtful)
		k.learn()
		if idle++; len(k.cells)-len(k.doubtful) > before+1 {
			idle = 0
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// lean returns bits that are set with the probability 1/8, 1/4, 1/2 or 3/4,
// depending on the two masks.
func lean(random *rand.PCG, rise, fall uint64) uint64 {
	a, b, c := random.Uint64(), random.Uint64(), random.Uint64()
	return rise&(a|b&^fall) | ^rise&a&b&(c|^fall)
}

func (k *cuts) learn() {
	k.doubtful = slices.DeleteFunc(k.doubtful, k.findNeeded)
	k.refine()
}

// findNeeded reports whether all choices of s are now known to be needed.
func (k *cuts) findNeeded(s mdp.State) (all bool) {
	first, end := k.g.Choices(s)
	var once, twice uint64 // cuts with at least so many High choices
	for _, high := range k.choice[first:end] {
		once, twice = once|high, twice|once&high
	}
	all = true
	for c := first; c < end; c++ {
		if !k.needed[c] {
			alone := k.choice[c] &^ twice
			for _, t := range k.g.Successors(c) {
				alone |= k.state[t] &^ once
			}
			k.needed[c] = alone != 0
			all = all && k.needed[c]
		}
	}
	return all
}

// refine splits the cells by the sides of their members.
func (k *cuts) refine() {
	type part struct {
		cell  int32
		sides uint64
	}
	parts, last, to := map[part]int32{}, part{cell: -1}, int32(0)
	for _, s := range k.crowded {
		from := k.cell[s]
		old := &k.cells[from]
		if old.keeper == graph.None {
			if old.keeper = old.leader; old.leader == graph.None {
				old.keeper = s
			}
		}
		if k.state[s] == k.state[old.keeper] {
			continue
		}
		old.size--
		if p := (part{from, k.state[s]}); p != last {
			if last, to = p, parts[p]; to == 0 {
				to = int32(len(k.cells))
				parts[p], k.cells = to, append(k.cells, cell{0, graph.None, graph.None})
			}
		}
		k.cell[s] = to
		k.cells[to].size++
	}
	k.crowded = slices.DeleteFunc(k.crowded, func(s mdp.State) bool {
		c := &k.cells[k.cell[s]]
		c.keeper = graph.None
		return c.size == 1
	})
}
