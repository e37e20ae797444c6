package poly

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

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
