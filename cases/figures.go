package cases

import (
	"context"

	"github.com/pnwr/pnwr/format/pmdp"
	"github.com/pnwr/pnwr/mdp"
)

const weightedTargets = `
	target zero = 0
	target one = 1
	target four = 4
`

// Figure1 returns the paper's weighted Markov chain, in which p is worth 3/4
// and q is worth 19/8. Its targets are named zero, one and four.
func Figure1() *mdp.Model {
	return figure(weightedTargets + `
		init q
		p -> zero: 0.25, one: 0.75
		q -> p: 0.5, four: 0.5`)
}

// Figure2a returns the paper's weighted parametric MDP. In it p ⊴ q holds, but
// only because the labels force x above 1/2.
func Figure2a() *mdp.Model {
	return figure(weightedTargets + `
		params x, y
		init p
		p a -> one: 2*y, q: 2*x^2 - y
		q a -> one: 1 - y, zero: y
		q b -> zero: 1 - x, four: x`)
}

// Figure2b returns the paper's parametric MDP, whose targets are fin and fail.
func Figure2b() *mdp.Model {
	return figure(`
		params x, y
		init q
		p a -> fail
		q a -> p: 1 - x, fin: x
		q b -> fail: x^2, fin: y`)
}

// Figure2c returns [Figure2a] without labels. In it p ⊴ q fails.
func Figure2c() *mdp.Model { return Figure2a().Trivial() }

// Figure2d returns [Figure2b] without labels.
func Figure2d() *mdp.Model { return Figure2b().Trivial() }

func figure(text string) *mdp.Model {
	m, err := pmdp.Parse(context.Background(), "figure", text)
	if err != nil {
		panic(err) // the texts are constants
	}
	return m
}
