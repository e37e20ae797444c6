package cases

import (
	"fmt"

	"github.com/pnwr/pnwr/mdp"
)

// ThreeSAT returns a model without labels in which v_1 ⊴ w fails exactly if
// the formula is satisfiable. A clause lists literals as in DIMACS: i for the
// i-th variable, from 1, and −i for its negation. It may have any length.
//
// A path from v_1 to fin passes one of p_i and n_i for each variable. The other
// stands for the true literal, and can be made worth almost nothing. The state
// w has a choice for each clause, and so is worth almost nothing if each clause
// has a true literal.
func ThreeSAT(variables int, clauses [][]int) (*mdp.Model, error) {
	if variables < 0 {
		return nil, fmt.Errorf("a formula cannot have %d variables", variables)
	}
	b := mdp.NewBuilder()
	state := func(letter string, i int) mdp.State { return b.State(fmt.Sprint(letter, "_", i)) }
	b.Initial(state("v", 1))
	for i := 1; i <= variables; i++ {
		b.Unlabelled(state("v", i), "", state("p", i), state("n", i))
		b.Unlabelled(state("p", i), "", state("v", i+1), mdp.Fail)
		b.Unlabelled(state("n", i), "", state("v", i+1), mdp.Fail)
	}
	b.Unlabelled(state("v", variables+1), "", mdp.Fin)
	w := b.State("w")
	if len(clauses) == 0 {
		b.Unlabelled(w, "", mdp.Fail)
	}
	for k, clause := range clauses {
		var literals []mdp.State
		for _, l := range clause {
			switch {
			case l == 0 || l < -variables || l > variables:
				return nil, fmt.Errorf("clause %d has the literal %d, but the variables are 1 to %d", k+1, l, variables)
			case l > 0:
				literals = append(literals, state("p", l))
			default:
				literals = append(literals, state("n", -l))
			}
		}
		if literals == nil {
			literals = []mdp.State{mdp.Fin} // the empty clause is false
		}
		b.Unlabelled(w, "", literals...)
	}
	return b.Build()
}
