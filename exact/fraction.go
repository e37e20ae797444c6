package exact

import (
	"math/big"
)

// fraction is num/den with den > 0, or 0 if both are nil. Unlike big.Rat it
// need not be in lowest terms: a gcd of two long numbers takes quadratic time,
// and would dominate the evaluation of a deep model.
type fraction struct{ num, den *big.Int }

var bigOne = big.NewInt(1)

// shortWords is the length up to which reducing a sum is always worth it.
const shortWords = 8

func newFraction(num, den *big.Int) fraction {
	if num.Sign() == 0 {
		return fraction{}
	}
	return fraction{num, den}
}

func (a fraction) sign() int {
	if a.num == nil {
		return 0
	}
	return a.num.Sign()
}

func (a fraction) neg() fraction {
	if a.num == nil {
		return a
	}
	return fraction{new(big.Int).Neg(a.num), a.den}
}

func (a fraction) inverse() fraction {
	if a.num.Sign() < 0 {
		return fraction{new(big.Int).Neg(a.den), new(big.Int).Neg(a.num)}
	}
	return fraction{a.den, a.num}
}

// add keeps lowest terms if reduce is set (Knuth, TAOCP 4.5.1).
func (a fraction) add(b fraction, reduce bool) fraction {
	if a.num == nil {
		return b
	}
	if b.num == nil {
		return a
	}
	shared := gcd(a.den, b.den)
	aOnly, bOnly := quo(a.den, shared), quo(b.den, shared)
	num := new(big.Int).Add(mul(a.num, bOnly), mul(b.num, aOnly))
	if num.Sign() == 0 {
		return fraction{}
	}
	common := bigOne
	if reduce || len(shared.Bits()) <= shortWords {
		common = cheapFactor(num, shared)
	}
	return fraction{quo(num, common), mul(aOnly, quo(b.den, common))}
}

func (a fraction) mul(b fraction) fraction {
	if a.num == nil || b.num == nil {
		return fraction{}
	}
	g, h := cheapFactor(a.num, b.den), cheapFactor(b.num, a.den)
	return fraction{mul(quo(a.num, g), quo(b.num, h)), mul(quo(a.den, h), quo(b.den, g))}
}

func (a fraction) pow(n int32) fraction {
	if a.num == nil {
		return a
	}
	exp := big.NewInt(int64(n))
	return fraction{new(big.Int).Exp(a.num, exp, nil), new(big.Int).Exp(a.den, exp, nil)}
}

func (a fraction) cmp(b fraction) int {
	switch {
	case a.num == nil:
		return -b.sign()
	case b.num == nil:
		return a.sign()
	case a.den.Cmp(b.den) == 0:
		return a.num.Cmp(b.num)
	}
	return mul(a.num, b.den).Cmp(mul(b.num, a.den))
}

func (a fraction) rat() *big.Rat {
	if a.num == nil {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(a.num, a.den)
}

func (a fraction) float() *big.Float {
	if a.num == nil {
		return new(big.Float)
	}
	const bits = 128
	num, den := new(big.Float).SetPrec(bits).SetInt(a.num), new(big.Float).SetPrec(bits).SetInt(a.den)
	return num.Quo(num, den)
}

// These share their arguments where they can, which immutability allows.

func isOne(a *big.Int) bool { return a.Cmp(bigOne) == 0 }

func gcd(a, b *big.Int) *big.Int {
	if isOne(a) || isOne(b) {
		return bigOne
	}
	return new(big.Int).GCD(nil, nil, a, b)
}

// cheapFactor is gcd, except that it gives 1 where that would cost far more than multiplying.
func cheapFactor(a, b *big.Int) *big.Int {
	const longWords = 2048
	if min(len(a.Bits()), len(b.Bits())) > longWords {
		return bigOne
	}
	return gcd(a, b)
}

func mul(a, b *big.Int) *big.Int {
	switch {
	case isOne(a):
		return b
	case isOne(b):
		return a
	}
	return new(big.Int).Mul(a, b)
}

func quo(a, b *big.Int) *big.Int {
	if isOne(b) {
		return a
	}
	return new(big.Int).Quo(a, b)
}
