package mdp_test

import (
	"math/big"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/pnwr/pnwr/exact"
	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/poly"
)

// A gambler with i of n coins, who is twice as likely to lose as to win, gets them all
// with probability (2^i − 1)/(2^n − 1).
func TestLongChain(t *testing.T) {
	const n = 21_000
	b := mdp.NewBuilder()
	win, coins := b.Param("p").Poly(), []mdp.State{b.State("broke")}
	for i := 1; i < n; i++ {
		coins = append(coins, b.State(strconv.Itoa(i)))
	}
	coins = append(coins, b.Target("rich", big.NewRat(-3, 1)))
	b.Unlabelled(coins[0], "", coins[0])
	for i := 1; i < n; i++ {
		b.Choice(coins[i], "", mdp.Edge{To: coins[i+1], Label: win}, mdp.Edge{To: coins[i-1], Label: poly.Int(1).Sub(win)})
	}
	m, err := b.Build()
	require.NoError(t, err)

	ones := func(i uint) *big.Int { return new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), i), big.NewInt(1)) }
	asked := []uint{0, 1, 777, n - 1, n}
	var vertices []mdp.Vertex
	for _, i := range asked {
		vertices = append(vertices, coins[i].Vertex())
	}
	values, err := m.ValuesOf(t.Context(), mdp.Valuation{Params: []exact.Number{exact.Frac(1, 3)}}, vertices...)
	require.NoError(t, err)
	for k, i := range asked {
		want := exact.Rat(new(big.Rat).SetFrac(ones(i), ones(n))).Mul(exact.Int(-3))
		require.Zero(t, want.Cmp(values[k]), i)
	}
}
