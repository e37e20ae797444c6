package rows

import (
	"context"
	"math/big"
	"slices"
	"strings"

	"github.com/pnwr/pnwr/format/internal/expr"
)

// A row's precision is the most significant digits that one of its decimals has.
const (
	leastDigits     = 6  // of a row that can have been rounded: C's default
	assumedDigits   = 10 // of a row with fewer, such as 1 and 1e-20: Storm's default
	suspectDigits   = 9  // of a row that is taken for rounded although it sums to 1
	floatDigits     = 15 // from here on the error of float64 shows
	mostFloatDigits = 17 // that a float64 needs
	mostDigits      = 40 // beyond this a decimal is meant as it stands
)

func significantDigits(decimal string) int {
	mantissa, _, _ := strings.Cut(strings.ToLower(decimal), "e")
	return len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "+-0"))
}

// unround returns the numbers that a row of constants was rounded from, or nil
// if it was not rounded or is off by more than rounding. The excess is its sum
// less 1.
//
// Each decimal becomes the simplest fraction that rounds to it, provided that
// this is too simple to be chance. If the row still does not sum to 1, the other
// long decimals, or else all values, are scaled: equal ones stay equal.
func unround(ctx context.Context, row []value, excess *big.Rat) []*big.Rat {
	precision := 0
	for _, v := range row {
		precision = max(precision, v.digits)
	}
	if precision == 0 || precision > mostDigits || excess.Sign() == 0 && precision < suspectDigits {
		return nil
	}
	if precision < leastDigits {
		precision = assumedDigits
	}
	// First the error of printing, then that of a float64 printed short, then of a few operations on them.
	noises := []noise{{}, {relative: big.NewRat(1, 1<<52)}, {big.NewRat(1, 1<<50), big.NewRat(1, 1<<51)}}
	switch {
	case precision < floatDigits || precision > mostFloatDigits && excess.Sign() == 0:
		noises = noises[:1]
	case excess.Sign() == 0:
		noises = noises[:2]
	}
	var guesses []guess
	var best []*big.Rat
	fewest := len(row) + 1
	for _, n := range noises {
		guesses = guessAll(ctx, row, precision, n)
		changed, unsettled := false, 0
		for i, g := range guesses {
			if changed = changed || g.value.Cmp(row[i].ConstTerm()) != 0; !g.settled {
				unsettled++
			}
		}
		// The errors of two decimals may cancel, so a sum of 1 does not end the search.
		if values := valuesOf(guesses); changed && unsettled < fewest && sum(values).Cmp(big.NewRat(1, 1)) == 0 {
			if best, fewest = values, unsettled; fewest == 0 {
				break
			}
		}
	}
	if best != nil {
		return best
	}
	if excess.Sign() == 0 || new(big.Rat).Abs(excess).Cmp(slack(guesses)) >= 0 {
		return nil
	}
	return rescale(row, guesses)
}

// rescale spreads what the guesses lack of 1 over those that are least certain.
func rescale(row []value, guesses []guess) []*big.Rat {
	const shortRow = 16
	if len(row) > shortRow {
		for i := range guesses { // some fractions were simple by chance, and would bloat every value
			guesses[i].value, guesses[i].settled = row[i].ConstTerm(), row[i].digits < leastDigits
		}
	}
	values := valuesOf(guesses)
	missing := new(big.Rat).Sub(big.NewRat(1, 1), sum(values))
	loose := slices.DeleteFunc(slices.Clone(guesses), func(g guess) bool { return g.settled })
	if new(big.Rat).Abs(missing).Cmp(slack(loose)) >= 0 || new(big.Rat).Abs(missing).Cmp(sum(valuesOf(loose))) >= 0 {
		loose = guesses
	}
	factor := missing.Quo(missing, sum(valuesOf(loose)))
	factor.Add(factor, big.NewRat(1, 1))
	for _, g := range loose {
		g.value.Mul(g.value, factor)
	}
	return values
}

// noise is an error beyond that of printing. A nil part is 0.
type noise struct{ relative, absolute *big.Rat }

type guess struct {
	value     *big.Rat
	tolerance *big.Rat
	settled   bool // it is a simple fraction, or was written as an exact value
}

func guessAll(ctx context.Context, row []value, precision int, n noise) []guess {
	guesses := make([]guess, len(row))
	for i, v := range row {
		expr.Check(ctx)
		x, tolerance := v.ConstTerm(), new(big.Rat)
		guesses[i] = guess{x, tolerance, v.digits < leastDigits}
		if f, _ := x.Float64(); v.digits == 0 || f < 1e-300 || f > 2 {
			continue
		}
		tolerance.Set(halfUnit(x, precision))
		if n.relative != nil {
			tolerance.Add(tolerance, new(big.Rat).Mul(x, n.relative))
		}
		if n.absolute != nil {
			tolerance.Add(tolerance, n.absolute)
		}
		if guesses[i].settled || tolerance.Cmp(x) >= 0 {
			continue
		}
		// An interval of this width holds a fraction with denominator q or less
		// with a chance of about q² times the width.
		simple := simplest(new(big.Rat).Sub(x, tolerance), new(big.Rat).Add(x, tolerance))
		chance := new(big.Rat).SetInt(new(big.Int).Mul(simple.Denom(), simple.Denom()))
		if chance.Mul(chance, tolerance).Cmp(big.NewRat(1, 200)) < 0 {
			guesses[i].value, guesses[i].settled = simple, true
		}
	}
	return guesses
}

// halfUnit returns half a unit in the last of that many significant digits of x.
func halfUnit(x *big.Rat, digits int) *big.Rat {
	ten, scaled, places := big.NewInt(10), new(big.Int).Set(x.Num()), int64(digits-1)
	for ; scaled.Cmp(x.Denom()) < 0; places++ {
		scaled.Mul(scaled, ten)
	}
	unit := new(big.Int).Exp(ten, big.NewInt(places), nil)
	return new(big.Rat).SetFrac(big.NewInt(1), unit.Lsh(unit, 1))
}

// simplest returns the fraction with the least denominator from low to high,
// where 0 < low ≤ high. It follows their continued fractions until they part.
func simplest(low, high *big.Rat) *big.Rat {
	a, b := new(big.Int).Set(low.Num()), new(big.Int).Set(low.Denom())
	c, d := new(big.Int).Set(high.Num()), new(big.Int).Set(high.Denom())
	num, den, lastNum, lastDen := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	whole, rest, product := new(big.Int), new(big.Int), new(big.Int)
	for {
		whole.QuoRem(a, b, rest)
		c.Sub(c, product.Mul(whole, d))
		done := rest.Sign() == 0 || c.Cmp(d) >= 0
		if done && rest.Sign() != 0 {
			whole.Add(whole, big.NewInt(1))
		}
		num, lastNum = lastNum.Add(lastNum, product.Mul(whole, num)), num
		den, lastDen = lastDen.Add(lastDen, product.Mul(whole, den)), den
		if done {
			return new(big.Rat).SetFrac(num, den)
		}
		a, b, c, d, rest = d, c, b, rest, a
	}
}

func valuesOf(guesses []guess) []*big.Rat {
	values := make([]*big.Rat, len(guesses))
	for i, g := range guesses {
		values[i] = g.value
	}
	return values
}

func slack(guesses []guess) *big.Rat {
	total := new(big.Rat)
	for _, g := range guesses {
		total.Add(total, g.tolerance)
	}
	return total
}

// sum adds in a balanced tree, since unrelated denominators multiply.
func sum(values []*big.Rat) *big.Rat {
	switch len(values) {
	case 0:
		return new(big.Rat)
	case 1:
		return values[0]
	}
	return new(big.Rat).Add(sum(values[:len(values)/2]), sum(values[len(values)/2:]))
}
