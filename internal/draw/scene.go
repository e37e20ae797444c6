package draw

import (
	"context"
	"fmt"
	"io"
)

// scene is what DOT and SVG both show.
type scene struct {
	heading []string // the first line is the title
	notes   []string
	nodes   []node
	edges   []edge
}

type shape int

const (
	round shape = iota
	doubleRound
	square
	plain // text alone
)

// role is the part that a vertex has in the query.
type role int

const (
	inV role = 1 << iota
	inW
)

type node struct {
	shape   shape
	lines   []line
	hint    string // in full, where the lines are cut
	role    role
	initial bool
	dashed  bool
}

type edge struct {
	from, to int
	lines    []line
	short    bool // from a state to its choice
	bare     bool // without an arrowhead
	dashed   bool // its direction is not known
}

const (
	ink       = "#1d2733"
	faint     = "#5b6876"
	stroke    = "#66727f"
	valueInk  = "#0b7a53"
	vInk      = "#c8560a"
	wInk      = "#1766b5"
	invalidBg = "#d5d9de"
)

// colours returns the outline, the fill and the badge of a node.
func (r role) colours() (outline, fill, badge string) {
	switch r {
	case inV:
		return vInk, "#ffead8", "v"
	case inW:
		return wInk, "#deedfc", "W"
	case inV | inW:
		return "#7a45b0", "#efe4fa", "v W"
	}
	return ink, "#ffffff", ""
}

func (s *scene) add(n node) int {
	s.nodes = append(s.nodes, n)
	return len(s.nodes) - 1
}

func (s *scene) write(ctx context.Context, w io.Writer, kind Kind) error {
	var text string
	switch kind {
	case DOT:
		text = s.dot()
	case SVG:
		d, err := s.layout(ctx)
		if err != nil {
			return err
		}
		text = s.captioned(d)
	default:
		return fmt.Errorf("this picture cannot be written as %q", kind)
	}
	_, err := io.WriteString(w, text)
	return err
}
