package layout

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestArrangeMatchesExhaustiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 5).Draw(t, "nodes")
		var arcs []arc
		for range rapid.IntRange(0, 9).Draw(t, "arcs") {
			from := rapid.IntRange(0, n-2).Draw(t, "from")
			arcs = append(arcs, arc{from, rapid.IntRange(from+1, n-1).Draw(t, "to"), rapid.IntRange(0, 2).Draw(t, "min"), rapid.IntRange(0, 4).Draw(t, "weight")})
		}
		cost := func(position []int) (sum int) {
			for _, a := range arcs {
				if position[a.to]-position[a.from] < a.min {
					return math.MaxInt
				}
				sum += a.weight * (position[a.to] - position[a.from])
			}
			return sum
		}
		least, position := math.MaxInt, make([]int, n)
		for code := range int(math.Pow(9, float64(n))) {
			for i := range position {
				position[i], code = code%9, code/9
			}
			least = min(least, cost(position))
		}
		got, err := arrange(t.Context(), n, arcs, rapid.Bool().Draw(t, "centre"))
		require.NoError(t, err)
		require.Equal(t, least, cost(got))
	})
}

func randomGraph(random *rand.Rand, nodes, edges int) Graph {
	var g Graph
	for range nodes {
		size := Size{20 + 80*random.Float64(), 20 + 40*random.Float64()}
		g.Nodes = append(g.Nodes, Node{size, min(size.W, size.H) / 2 * random.Float64()})
	}
	seen := map[[2]int]bool{}
	for range edges {
		from := random.IntN(nodes)
		e := Edge{From: from, To: min(max(from+random.IntN(12)-3, 0), nodes-1), Short: random.IntN(4) == 0}
		if random.IntN(2) == 0 {
			e.Label = Size{10 + 60*random.Float64(), 18}
		}
		if !seen[[2]int{e.From, e.To}] {
			g.Edges, seen[[2]int{e.From, e.To}] = append(g.Edges, e), true
		}
	}
	return g
}

func TestNothingOverlaps(t *testing.T) {
	type rectangle struct {
		Point
		Size
	}
	apart := func(a, b rectangle) bool {
		return math.Abs(a.X-b.X) >= (a.W+b.W)/2 || math.Abs(a.Y-b.Y) >= (a.H+b.H)/2
	}
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := randomGraph(random, 1+random.IntN(14), random.IntN(24))
		d, err := Draw(t.Context(), g)
		require.NoError(t, err)
		var all []rectangle
		for i, n := range g.Nodes {
			all = append(all, rectangle{d.Nodes[i], n.Size})
		}
		for i, e := range g.Edges {
			if e.Label.W > 0 {
				all = append(all, rectangle{d.Edges[i].Label, e.Label})
			}
			curve := d.Edges[i].Curve
			for node, end := range map[int]Point{e.From: curve[0], e.To: curve[len(curve)-1]} {
				offset := end.plus(d.Nodes[node], -1)
				require.InDelta(t, g.Nodes[node].outline(unit(offset)), math.Hypot(offset.X, offset.Y), 0.1, "seed %d", seed)
			}
			for _, p := range curve {
				for node, n := range g.Nodes {
					core := rectangle{d.Nodes[node], Size{n.W - 8, n.H - 8}}
					require.True(t, node == e.From || node == e.To || apart(rectangle{Point: p}, core), "seed %d: an edge runs into a node", seed)
				}
			}
		}
		for i, a := range all {
			require.True(t, a.X >= a.W/2 && a.Y >= a.H/2 && a.X+a.W/2 <= d.W && a.Y+a.H/2 <= d.H, "seed %d: outside", seed)
			for _, b := range all[:i] {
				require.True(t, apart(a, b), "seed %d: %v overlaps %v", seed, a, b)
			}
		}
		again, err := Draw(t.Context(), g)
		require.NoError(t, err)
		require.Equal(t, d, again)
	}
}

func TestCrossingsMatchPairwiseCount(t *testing.T) {
	l, err := assignLayers(t.Context(), randomGraph(rand.New(rand.NewPCG(1, 0)), 20, 50))
	require.NoError(t, err)
	want := 0
	for _, a := range l.boxes {
		for _, b := range l.boxes {
			for _, i := range a.below {
				for _, j := range b.below {
					if a.layer == b.layer && a.index < b.index && l.boxes[i.box].index > l.boxes[j.box].index {
						want++
					}
				}
			}
		}
	}
	require.Equal(t, want, l.crossings())
	require.NoError(t, l.order(t.Context()))
	require.Less(t, l.crossings(), want)
}

func TestLooseEdgesNeverTurnOthers(t *testing.T) {
	node := Node{Size: Size{20, 20}}
	d, err := Draw(t.Context(), Graph{
		Nodes: []Node{node, node, node},
		Edges: []Edge{{From: 0, To: 2, Loose: true}, {From: 2, To: 1}, {From: 1, To: 0}},
	})
	require.NoError(t, err)
	require.Less(t, d.Nodes[2].Y, d.Nodes[1].Y)
	require.Less(t, d.Nodes[1].Y, d.Nodes[0].Y)
}

func TestEmptyAndCancelled(t *testing.T) {
	d, err := Draw(t.Context(), Graph{})
	require.NoError(t, err)
	require.Positive(t, d.W)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Draw(ctx, randomGraph(rand.New(rand.NewPCG(1, 0)), 5, 5))
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkDraw(b *testing.B) {
	g := randomGraph(rand.New(rand.NewPCG(1, 0)), 500, 1200)
	for b.Loop() {
		_, err := Draw(b.Context(), g)
		require.NoError(b, err)
	}
}
