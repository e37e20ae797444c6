package poly_test

import (
	"fmt"
	"log"
	"math/big"
	"slices"

	"github.com/pnwr/pnwr/poly"
)

func Example() {
	x, y := poly.Var(0), poly.Var(1)
	p := x.Poly().Add(y.Poly()).Pow(2)
	fmt.Println(p)
	fmt.Println(p.Derivative(x))
	fmt.Println(p.Substitute(map[poly.Var]poly.Poly{y: poly.Int(1).Sub(x.Poly())}))
	fmt.Println(p.Eval([]*big.Rat{big.NewRat(1, 2), big.NewRat(1, 3)}))
	// Output:
	// x0^2 + 2*x0*x1 + x1^2
	// 2*x0 + 2*x1
	// 1
	// 25/36
}

func ExampleParse() {
	names := []string{"p", "q"}
	p, err := poly.Parse("p*(1 - q) + 0.25", func(name string) (poly.Var, error) {
		if i := slices.Index(names, name); i >= 0 {
			return poly.Var(i), nil
		}
		return 0, fmt.Errorf("unknown parameter %s", name)
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Format(func(x poly.Var) string { return names[x] }))
	// Output: p - p*q + 1/4
}

func ExampleParseConstraints() {
	constraints, err := poly.ParseConstraints("0.1 <= x < 0.9", func(string) (poly.Var, error) { return 0, nil })
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range constraints {
		fmt.Println(c.Poly, c.Rel, 0)
	}
	// Output:
	// x0 - 1/10 >= 0
	// 9/10 - x0 > 0
}
