package export

import (
	"maps"
	"math/big"
	"slices"
)

func integer(n *big.Int) string {
	if n.BitLen() > 31 {
		return n.String() + ".0"
	}
	return n.String()
}

// number writes a short decimal as one. Anything else is a fraction, which no
// reader takes for rounded, or has that many significant digits if they are not 0.
func number(x *big.Rat, digits int) string {
	const mostPlaces = 8
	if x.IsInt() {
		return integer(x.Num())
	}
	if x.Denom().BitLen() < 32 {
		if places, exact := x.FloatPrec(); exact && places <= mostPlaces {
			return x.FloatString(places)
		}
	}
	if digits == 0 {
		return integer(x.Num()) + "/" + integer(x.Denom())
	}
	zeros := len(new(big.Int).Quo(new(big.Int).Sub(x.Denom(), big.NewInt(1)), x.Num()).String()) - 1
	return x.FloatString(zeros + digits)
}

// UseDecimals writes the fractions of a model without parameters as decimals,
// so long that package rows finds each fraction again. It reports false, and
// changes nothing, if a denominator is too long for that.
func (m *Model) UseDecimals() bool {
	const leastDigits, mostDigits = 20, 40
	values := make([]*big.Rat, len(m.values))
	for l, p := range m.model.Arrays().Polynomials {
		if m.values[l] != "" {
			values[l] = p.ConstTerm()
		}
	}
	digits := leastDigits
	for _, x := range slices.AppendSeq(slices.Clip(values), maps.Values(m.chances)) {
		if x != nil {
			digits = max(digits, 2*len(x.Denom().String())+4)
		}
	}
	if digits > mostDigits {
		return false
	}
	m.digits = digits
	for l, x := range values {
		if x != nil {
			m.values[l] = number(x, digits)
		}
	}
	return true
}
