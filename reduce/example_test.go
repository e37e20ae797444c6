package reduce_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pnwr/pnwr/cases"
	"github.com/pnwr/pnwr/format/pmdp"
	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/reduce"
)

func ExampleProves() {
	ctx := context.Background()
	m, err := pmdp.Parse(ctx, "example", `
		p -> q, fail
		q -> fin, fail`)
	if err != nil {
		log.Fatal(err)
	}
	p, _ := m.Lookup("p")
	q, _ := m.Lookup("q")
	fmt.Println(reduce.Proves(ctx, m, p, []mdp.Vertex{q}))
	fmt.Println(reduce.Proves(ctx, m, q, []mdp.Vertex{p}))
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleQuotient() {
	ctx := context.Background()
	m, err := pmdp.Parse(ctx, "example", `
		p go   -> q
		q back -> p
		q try  -> fin, fail`)
	if err != nil {
		log.Fatal(err)
	}
	r, err := reduce.Quotient(ctx, m)
	if err != nil {
		log.Fatal(err)
	}
	try, _ := m.Lookup("q.try")
	fmt.Println(r.Model.VertexName(r.Vertex(try)))
	// Output: p.try
}

func ExampleRemoveWeights() {
	r, err := reduce.RemoveWeights(context.Background(), cases.Figure1())
	if err != nil {
		log.Fatal(err)
	}
	values, err := r.Model.Evaluate(context.Background(), mdp.Valuation{})
	if err != nil {
		log.Fatal(err)
	}
	q, _ := r.Model.Lookup("q")
	fmt.Println(values.Of(q)) // it was 19/8, and the greatest weight 4
	// Output: 19/32
}
