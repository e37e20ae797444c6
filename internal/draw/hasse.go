package draw

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Hasse is the diagram of an order on classes.
type Hasse struct {
	Title string
	Nodes [][]string // the names in each class
	// Edges has pairs {a, b} of positions in Nodes, where a ⊴ b with nothing between.
	Edges [][2]int
	// Unknown has the pairs {a, b} for which a ⊴ b was not decided.
	Unknown [][2]int
}

// WriteHasse draws h, as DOT or SVG, with the better classes at the top.
func WriteHasse(ctx context.Context, w io.Writer, kind Kind, h Hasse) error {
	s := scene{notes: []string{"Along a line, the upper class is never worse than the lower."}}
	if h.Title != "" {
		s.heading = []string{h.Title}
	}
	for _, names := range h.Nodes {
		text := strings.Join(names[:min(len(names), listed)], ", ")
		n := node{lines: wrap(text, nameStyle, ", ", 28, listed), hint: strings.Join(names, ", ")}
		if len(names) > listed {
			n.lines = append(n.lines, line{fmt.Sprintf("and %d more", len(names)-listed), detailStyle})
		}
		s.add(n)
	}
	for i, pair := range slices.Concat(h.Edges, h.Unknown) {
		if min(pair[0], pair[1]) < 0 || max(pair[0], pair[1]) >= len(h.Nodes) || pair[0] == pair[1] {
			return fmt.Errorf("the pair %v does not join two of the %d classes", pair, len(h.Nodes))
		}
		if i < len(h.Edges) {
			s.edges = append(s.edges, edge{from: pair[1], to: pair[0], bare: true})
		} else {
			s.edges = append(s.edges, edge{from: pair[0], to: pair[1], dashed: true})
		}
	}
	if len(h.Unknown) > 0 {
		s.notes = append(s.notes, "A dashed arrow from a to b means that it is unknown whether a ⊴ b.")
	}
	return s.write(ctx, w, kind)
}
