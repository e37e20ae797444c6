// Package layout draws a directed graph in layers, from top to bottom, after
// Gansner, Koutsofios, North and Vo (A Technique for Drawing Directed Graphs,
// 1993): assign layers, order each layer, place the nodes, route the edges.
//
// Graphviz would do this too, but its Go port compiles WebAssembly when the
// process starts, which every command would pay for.
package layout

import "context"

// Point is a position, with y growing downwards.
type Point struct{ X, Y float64 }

// Size is a width and a height.
type Size struct{ W, H float64 }

// Node is a rectangle with round corners, such as a circle.
type Node struct {
	Size
	Radius float64
}

// Edge joins two nodes, given by their positions in the graph. It points down
// unless it closes a cycle. A node has at most one edge to itself.
type Edge struct {
	From, To int
	Label    Size // the room to keep for a label, if any
	Short    bool // keep it short and straight, at the cost of others
	Loose    bool // it may point up, so that no other edge has to
}

// Graph is what to lay out. Cycles are entered from the earliest node.
type Graph struct {
	Nodes []Node
	Edges []Edge
}

// Route is the course of an edge between the outlines of its nodes.
type Route struct {
	// Curve is a start, then two control points and an end for each cubic segment.
	Curve []Point
	Label Point // its centre
}

// Drawing has a centre for each node and a route for each edge. No two nodes or
// labels overlap, and all lie between the origin and Size.
type Drawing struct {
	Size
	Nodes []Point
	Edges []Route
}

// Draw lays g out. The same graph always gives the same drawing.
func Draw(ctx context.Context, g Graph) (*Drawing, error) {
	l, err := assignLayers(ctx, g)
	if err != nil {
		return nil, err
	}
	if err := l.order(ctx); err != nil {
		return nil, err
	}
	if err := l.place(ctx); err != nil {
		return nil, err
	}
	return l.route(), nil
}
