package layout

import (
	"context"
	"math"
	"slices"
)

// place gives each box its centre. Links are as near to upright as the order
// of the layers allows.
func (l *layered) place(ctx context.Context) error {
	var arcs []arc
	for _, layer := range l.layers {
		for i := 1; i < len(layer); i++ {
			arcs = append(arcs, arc{layer[i-1], layer[i], int(l.distance(layer[i-1], layer[i])), 0})
		}
	}
	// A further node to the left of both ends of a link makes it cost |x − x′|.
	n := len(l.boxes)
	for id, b := range l.boxes {
		for _, k := range b.below {
			arcs = append(arcs, arc{n, id, 0, k.weight}, arc{n, k.box, 0, k.weight})
			n++
		}
	}
	x, err := arrange(ctx, n, arcs, true)
	if err != nil {
		return err
	}
	for id := range l.boxes {
		l.boxes[id].X = float64(x[id])
	}
	for range 8 {
		for id := range l.boxes {
			l.centre(id)
		}
	}
	l.stack()
	return nil
}

// distance is the least between the centres of two boxes that are side by side.
func (l *layered) distance(left, right int) float64 {
	gap := 14.0
	if l.isNode(left) && l.isNode(right) {
		gap = 30
	}
	a, b := &l.boxes[left], &l.boxes[right]
	return math.Ceil(a.W/2 + a.loop + gap + b.W/2)
}

// centre moves a box towards the middle of the places where it costs least.
func (l *layered) centre(id int) {
	b := &l.boxes[id]
	var xs []float64
	for _, k := range slices.Concat(b.above, b.below) {
		for range k.weight {
			xs = append(xs, l.boxes[k.box].X)
		}
	}
	if xs == nil {
		return
	}
	slices.Sort(xs)
	b.X = (xs[(len(xs)-1)/2] + xs[len(xs)/2]) / 2
	layer := l.layers[b.layer]
	if b.index > 0 {
		left := layer[b.index-1]
		b.X = max(b.X, l.boxes[left].X+l.distance(left, id))
	}
	if b.index+1 < len(layer) {
		right := layer[b.index+1]
		b.X = min(b.X, l.boxes[right].X-l.distance(id, right))
	}
}

// stack sets y. The farther links run sideways, the more room they get.
func (l *layered) stack() {
	y := 0.0
	for r, layer := range l.layers {
		sideways := 0.0
		for _, id := range layer {
			b := &l.boxes[id]
			b.Y = y + l.height[r]/2
			for _, k := range b.below {
				sideways = max(sideways, math.Abs(l.boxes[k.box].X-b.X))
			}
		}
		y += l.height[r] + min(22+sideways/9, 90)
	}
}
