package cases

import (
	"fmt"
	"math/big"

	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/poly"
)

// Gadget returns a chain that has a graph-preserving valuation exactly if the
// instance is satisfiable. So fin ⊴ fail fails in it exactly then, and the
// parameters of a witness solve the instance.
//
// The state n_i keeps the i-th polynomial negative, and the state v_i keeps the
// i-th variable between 0 and 1. Both count from 1.
func Gadget(in *Instance) (*mdp.Model, error) {
	b := mdp.NewBuilder()
	withinUnit := func(state string, p poly.Poly) {
		b.Choice(b.State(state), "", mdp.Edge{To: mdp.Fail, Label: p}, mdp.Edge{To: mdp.Fin, Label: poly.Int(1).Sub(p)})
	}
	for i, f := range in.Polynomials {
		if f.IsZero() {
			f = poly.Int(1) // as false as 0 < 0, but a label 0 would be no edge and so no constraint
		}
		withinUnit(fmt.Sprint("n_", i+1), f.Scale(new(big.Rat).Inv(bound(f))).Neg())
	}
	for i, name := range in.Vars {
		x := b.Param(name)
		if int(x) != i {
			return nil, fmt.Errorf("two variables are named %q", name)
		}
		withinUnit(fmt.Sprint("v_", i+1), x.Poly())
	}
	return b.Build()
}

// bound returns a whole number that is greater than |f| on the unit box.
func bound(f poly.Poly) *big.Rat {
	sum := big.NewRat(1, 1)
	for c := range f.Terms() {
		sum.Add(sum, new(big.Rat).Abs(c))
	}
	return sum.SetInt(new(big.Int).Quo(sum.Num(), sum.Denom()))
}
