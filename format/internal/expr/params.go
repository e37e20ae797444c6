package expr

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/poly"
)

// Params is the parameters met so far. The hidden ones have no names yet.
type Params struct {
	list   []mdp.Param
	wanted []bool
	hidden map[string]poly.Var // by denominator
}

func (ps *Params) add(p mdp.Param) poly.Var {
	ps.list, ps.wanted = append(ps.list, p), append(ps.wanted, false)
	return poly.Var(len(ps.list) - 1)
}

// reciprocal returns 1/p. Denominators that are multiples of each other share
// one hidden parameter.
func (ps *Params) reciprocal(p poly.Poly) poly.Poly {
	if p.IsConst() {
		return poly.Const(new(big.Rat).Inv(p.ConstTerm()))
	}
	lowest := func(p poly.Poly) *big.Rat {
		for coefficient := range p.Terms() {
			return coefficient
		}
		return nil
	}
	scale := new(big.Rat).Inv(lowest(p))
	monic := p.Scale(scale)
	key := monic.Key()
	x, ok := ps.hidden[key]
	if !ok {
		if ps.hidden == nil {
			ps.hidden = map[string]poly.Var{}
		}
		x = ps.add(mdp.Param{ReciprocalOf: monic})
		ps.hidden[key] = x
	}
	return x.Poly().Scale(scale)
}

// vanishes reports whether p is 0 once its hidden parameters are read as the
// quotients that they stand for. As an edge, 1 − p/p would leave no valuation.
func (e *Env) vanishes(pos Pos, p poly.Poly) bool {
	for len(e.Params.hidden) > 0 && p.Len() > 1 {
		hidden := slices.DeleteFunc(p.Vars(), func(x poly.Var) bool { return !e.Params.list[x].Hidden() })
		if len(hidden) == 0 {
			break
		}
		// Clear the last denominator, which has only earlier parameters.
		x := hidden[len(hidden)-1]
		denominator, coefficients := e.Params.list[x].ReciprocalOf, p.Coefficients(x)
		p = poly.Poly{}
		for _, c := range coefficients {
			Check(e.Ctx)
			p = pos.limited(pos.limited(p.MulLimited(denominator)).AddLimited(c))
		}
	}
	return p.IsZero()
}

// Want keeps the declared parameters that occur in n, even if no state uses n.
func (ps *Params) Want(n *Node) {
	if n.param == nil {
		return
	}
	if n.op == opLiteral {
		for _, x := range n.real.Vars() {
			ps.wanted[x] = ps.wanted[x] || !ps.list[x].Hidden()
		}
	}
	for _, a := range n.args {
		ps.Want(a)
	}
}

// Install gives a the parameters that it uses and those that are wanted, and
// renumbers the variables of its polynomials to match.
func (ps *Params) Install(a *mdp.Arrays) {
	want := func(p poly.Poly) {
		for _, x := range p.Vars() {
			ps.wanted[x] = true
		}
	}
	for _, p := range a.Polynomials {
		want(p)
	}
	for _, c := range a.Assumptions {
		want(c.Poly)
	}
	taken := map[string]bool{}
	for x := len(ps.list) - 1; x >= 0; x-- {
		if ps.wanted[x] {
			want(ps.list[x].ReciprocalOf)
			taken[ps.list[x].Name] = true
		}
	}
	moved, hidden := map[poly.Var]poly.Poly{}, 0
	renumber := func(p poly.Poly) poly.Poly {
		if len(moved) == 0 {
			return p
		}
		return p.Substitute(moved)
	}
	for x, p := range ps.list {
		if !ps.wanted[x] {
			continue
		}
		if x != len(a.Params) {
			moved[poly.Var(x)] = poly.Var(len(a.Params)).Poly()
		}
		for p.Hidden() && (p.Name == "" || taken[p.Name]) {
			hidden++
			p.Name = "_inv" + strconv.Itoa(hidden)
		}
		a.Params = append(a.Params, mdp.Param{Name: strings.Clone(p.Name), ReciprocalOf: renumber(p.ReciprocalOf)})
	}
	for i, p := range a.Polynomials {
		a.Polynomials[i] = renumber(p)
	}
	for i, c := range a.Assumptions {
		a.Assumptions[i].Poly = renumber(c.Poly)
	}
}
