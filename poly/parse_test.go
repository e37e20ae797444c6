package poly_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/pnwr/pnwr/poly"
)

var readings = [][2]string{
	{"0", "0"},
	{"2*x^2 - y", "2*x^2 - y"},
	{"-x + 1", "1 - x"},
	{"-x^2", "-x^2"},
	{"(-x)^2", "x^2"},
	{"2^3^2", "512"},
	{"2^-2", "1/4"},
	{"0^0", "1"},
	{"1 - x - y", "1 - x - y"},
	{"x/2/3", "x/6"},
	{"1/2*x", "x/2"},
	{"x/(y - y + 2)", "x/2"},
	{"0.1 + .5 + 2. + 1e-3 + 1E+2", "102601/1000"},
	{"010 + 09", "19"},
	{"(x + y)*(x - y)", "x^2 - y^2"},
	{`"x" * --y`, "x*y"},
	{"1 − x·y × 2", "1 - 2*x*y"},
	{"x² + y**3 + 2⁻¹ + z¹⁰", "z^10 + y^3 + x^2 + 1/2"},
	{"\tx\u00a0+ 1 ", "x + 1"},
}

func TestParse(t *testing.T) {
	for _, r := range readings {
		assert.Equal(t, r[1], parse(t, r[0]).Format(name), r[0])
	}
}

func TestParseConstraints(t *testing.T) {
	for text, want := range map[string][]string{
		"0.1 <= x <= 0.9":   {"x >= 1/10", "x <= 9/10"},
		"x<1,0<y":           {"x < 1", "y > 0"},
		"x + y == 1, x ≠ y": {"x + y = 1", "x - y != 0"},
		"1 ≥ x > y":         {"x <= 1", "x - y > 0"},
	} {
		got, err := poly.ParseConstraints(text, resolve)
		require.NoError(t, err)
		assert.Equal(t, want, formatAll(got), text)
	}
}

// In a mistake, ‸ marks where the error points. One with "<" is a constraint.
var mistakes = [][2]string{
	{"‸", "expected a number, a parameter"},
	{"x +‸", "expected a number, a parameter"},
	{"(x‸", `expected ")"`},
	{"x‸)", `expected an operator, found ")"`},
	{"2‸x", `write a product with "*"`},
	{"x‸(1-x)", `write a product with "*"`},
	{"0‸,5", "with a point, not a comma: 0.5"},
	{"x < 0‸,5", "with a point, not a comma: 0.5"},
	{"0‸,5 < x", "with a point, not a comma: 0.5"},
	{"x < 1, y‸", "expected a comparison"},
	{"1‸/x", "divided by a constant only"},
	{"1‸/(x-x)", "division by zero"},
	{"x‸^0.5", "whole number"},
	{"2‸^x", "whole number"},
	{"x‸^-1", "negative exponent"},
	{"0‸^-1", "negative exponent"},
	{"1 + ‸w", "unknown w"},
	{"‸1e999999999", "limit of 100000 digits"},
	{"‸1e-99999999999999999999", "limit of 100000 digits"},
	{"9^9‸^9^9", "exponent exceeds the limit"},
	{"(9^99999)‸^99999", "limit of 100000 digits"},
	{"x‸^10001", "degree exceeds the limit of 10000"},
	{"(1+x+y+z)‸^1000", "too large to multiply out"},
}

func TestMistakes(t *testing.T) {
	for _, m := range mistakes {
		text := strings.Replace(m[0], "‸", "", 1)
		_, err := poly.Parse(text, resolve)
		if strings.Contains(text, "<") {
			_, err = poly.ParseConstraints(text, resolve)
		}
		var syntax *poly.SyntaxError
		require.ErrorAs(t, err, &syntax, text)
		assert.Contains(t, syntax.Msg, m[1], text)
		assert.Equal(t, strings.Index(m[0], "‸"), syntax.Offset, text)
	}
}

func TestParseDecimalTakesNothingElse(t *testing.T) {
	for _, text := range []string{"", "-", ".", "1/2", "0x10", "1_000", "1e", "--1", "1 ", "Inf"} {
		_, err := poly.ParseDecimal(text)
		assert.ErrorContains(t, err, "is not a number", text)
	}
}

func TestFormatParsesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPoly(t)
		samePoly(t, p, parse(t, p.Format(name)))
	})
}

// series joins n copies of a pattern, in which # counts from first.
func series(pattern, separator string, first, n int) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(pattern, "#", strconv.Itoa(first+i))
	}
	return strings.Join(parts, separator)
}

func numbered(name string) (poly.Var, error) {
	n, err := strconv.Atoi(name[1:])
	return poly.Var(n), err
}

type namedText struct{ name, text string }

// Each step of these is within the limits on degree, digits and terms.
func costly() []namedText {
	wide := "(" + series("x#", "+", 0, 400) + ")*(" + series("x#", "+", 400, 400) + ")"
	return []namedText{
		{"nesting", strings.Repeat("(", 1_000_000)},
		{"signs", strings.Repeat("-", 1_000_000) + "1"},
		{"denominators", series("1/#^20000", "+", 10_001, 1000)},
		{"powers", series("(1+x0)^1000*0", "+", 0, 1000)},
		{"fractional powers", series("(1/3+x0/7)^200*0", "+", 0, 1000)},
		{"negations", strings.Repeat("-(", 400) + wide + strings.Repeat(")", 400)},
		{"long monomials", series("x#", "*", 1000, 3000) + "*(" + wide + ")"},
		{"long numbers", series("1e99999*x#", "+", 0, 10_000)},
		{"long sum", series("x#", "+", 0, 2_000_000)},
	}
}

func TestCostlyTextIsRefused(t *testing.T) {
	for _, c := range costly() {
		_, err := poly.Parse(c.text, numbered)
		assert.ErrorContains(t, err, "limit", c.name)
	}
}

func TestLargeTextIsRead(t *testing.T) {
	for text, terms := range map[string]int{
		series("x#/7", "-", 0, 100_000):   100_000,
		series("x#", "*", 0, 1000):        1,
		"(1-x0)^500":                      501,
		"(x0/2+x1/3+x2/6)^30":             496,
		"1e-99000 + (1/3)^1000*x0^10000":  2,
		series("1/#", "+", 1, 10_000):     1,
		series("(1-x#)", "*", 0, 16):      1 << 16,
		strings.Repeat("-", 900) + "(x0)": 1,
	} {
		p, err := poly.Parse(text, numbered)
		require.NoError(t, err, "%.40s", text)
		assert.Equal(t, terms, p.Len(), "%.40s", text)
	}
}

func BenchmarkRefusal(b *testing.B) {
	for _, c := range costly() {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				_, err := poly.Parse(c.text, numbered)
				require.Error(b, err)
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	for _, r := range append(readings, mistakes...) {
		f.Add(strings.Replace(r[0], "‸", "", 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		placed := func(err error) {
			var syntax *poly.SyntaxError
			require.ErrorAs(t, err, &syntax)
			require.True(t, 0 <= syntax.Offset && syntax.Offset <= len(text))
		}
		if _, err := poly.ParseConstraints(text, resolve); err != nil {
			placed(err)
		}
		p, err := poly.Parse(text, resolve)
		if err != nil {
			placed(err)
		} else if printed := p.Format(name); len(printed) < 50_000 {
			require.True(t, p.Equal(parse(t, printed)), printed)
		}
	})
}
