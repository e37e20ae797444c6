package poly

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"modernc.org/mathutil"
)

// Limits on polynomials built from untrusted text. They turn input that would
// exhaust time or memory into a prompt error.
const (
	maxNesting = 1000    // parentheses, signs and powers inside each other
	maxDegree  = 10_000  // of any polynomial
	maxDigits  = 100_000 // of any number, written or computed
	maxTerms   = 200_000 // of a product
	maxWork    = 1 << 20 // pairs of terms in one product, weighted by their size

	maxBits = maxDigits * 10 / 3
)

var errDigits = fmt.Errorf("a number has more than the limit of %d digits", maxDigits)

// ParseDecimal reads an integer or decimal such as 12, -0.1, .5 or 1e-3, exactly.
func ParseDecimal(text string) (*big.Rat, error) {
	unsigned := text
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		unsigned = text[1:]
	}
	if unsigned == "" || decimalLength(unsigned) != len(unsigned) {
		return nil, fmt.Errorf("%.40q is not a number", text)
	}
	digits := len(unsigned)
	if i := strings.IndexAny(unsigned, "eE"); i >= 0 {
		exp, err := strconv.ParseInt(unsigned[i+1:], 10, 32)
		if err != nil {
			return nil, errDigits
		}
		digits = i + int(max(exp, -exp))
	}
	if digits > maxDigits {
		return nil, errDigits
	}
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		return nil, fmt.Errorf("%.40q is not a number", text)
	}
	return r, nil
}

// decimalLength returns the length of the unsigned decimal that starts s.
func decimalLength(s string) int {
	digits := func(i int) int {
		for i < len(s) && '0' <= s[i] && s[i] <= '9' {
			i++
		}
		return i
	}
	end := digits(0)
	if end < len(s) && s[end] == '.' && (end > 0 || digits(1) > 1) {
		end = digits(end + 1)
	}
	if end > 0 && end < len(s) && (s[end] == 'e' || s[end] == 'E') {
		exp := end + 1
		if exp < len(s) && (s[exp] == '+' || s[exp] == '-') {
			exp++
		}
		if digits(exp) > exp {
			end = digits(exp)
		}
	}
	return end
}

// AddLimited is Add for untrusted input: it refuses a sum whose digits or
// number of terms is beyond the limits that [Parse] applies.
func (p Poly) AddLimited(q Poly) (Poly, error) {
	sum := p.Add(q)
	if sum.bits() > maxBits {
		return Poly{}, errDigits
	}
	if sum.Len() > maxTerms {
		return Poly{}, errTerms
	}
	return sum, nil
}

// MulLimited is Mul for untrusted input: it refuses a product whose degree,
// digits or number of terms is beyond the limits that [Parse] applies.
func (p Poly) MulLimited(q Poly) (Poly, error) {
	if p.Degree()+q.Degree() > maxDegree {
		return Poly{}, fmt.Errorf("the degree exceeds the limit of %d", maxDegree)
	}
	bits := p.bits() + q.bits()
	if bits > maxBits {
		return Poly{}, errDigits
	}
	if pairs := int64(p.Len()) * int64(q.Len()); pairs > 1 && pairs*p.pairCost(q) > maxWork {
		return Poly{}, errTerms
	}
	product := p.Mul(q)
	if product.Len() > maxTerms {
		return Poly{}, errTerms
	}
	return product, nil
}

var errTerms = fmt.Errorf("the polynomial is too large to multiply out (the limit is %d terms, fewer with long coefficients)", maxTerms)

// pairCost estimates the work for one pair of terms in p·q. Fractions cost
// more because each product and sum is reduced.
func (p Poly) pairCost(q Poly) int64 {
	words := int64(p.bits()+q.bits()) / 64
	if p.integral() && q.integral() {
		return 1 + words/8 + words*words/512
	}
	return 4 + 4*words + words*words/16
}

// PowLimited is Pow for untrusted input, as [Poly.MulLimited] is for Mul.
func (p Poly) PowLimited(n *big.Int) (Poly, error) {
	if n.Sign() < 0 {
		if !p.IsConst() || p.IsZero() {
			return Poly{}, errors.New("only a constant other than 0 can have a negative exponent")
		}
		p = Const(new(big.Rat).Inv(p.ConstTerm()))
	}
	if n.CmpAbs(big.NewInt(maxBits)) > 0 {
		return Poly{}, fmt.Errorf("the exponent exceeds the limit of %d", maxBits)
	}
	exp := int(new(big.Int).Abs(n).Int64())
	out := Int(1)
	for bit := mathutil.BitLen(exp) - 1; bit >= 0; bit-- {
		var err error
		if out, err = out.MulLimited(out); err == nil && exp>>bit&1 == 1 {
			out, err = out.MulLimited(p)
		}
		if err != nil {
			return Poly{}, err
		}
	}
	return out, nil
}

func (p Poly) bits() int {
	bits := 0
	for _, t := range p.terms {
		bits = max(bits, t.coef.Num().BitLen(), t.coef.Denom().BitLen())
	}
	return bits
}

func (p Poly) integral() bool {
	for _, t := range p.terms {
		if !t.coef.IsInt() {
			return false
		}
	}
	return true
}
