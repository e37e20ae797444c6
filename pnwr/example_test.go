package pnwr_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/pnwr/pnwr/format"
	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/pnwr"
)

// retry may send a message once or twice.
func retry() *mdp.Model {
	doc, err := format.Read(context.Background(), "retry", strings.NewReader(`
		params p
		init start
		start hasty   -> once
		start patient -> twice
		once  -> fin: p, fail: 1-p
		twice -> fin: p, once: 1-p`), format.Options{})
	if err != nil {
		panic(err)
	}
	return doc.Model
}

func ExampleDecide() {
	m := retry()
	once, _ := m.Lookup("once")
	twice, _ := m.Lookup("twice")
	r, err := pnwr.Decide(context.Background(), m, twice, once)
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Verdict, "at p =", r.Witness.Valuation.Params[0])
	fmt.Println(r.Witness.Values[twice], ">", r.Witness.Values[once])
	// Output:
	// refuted at p = 1/2
	// 3/4 > 1/2
}

func ExampleEngine() {
	ctx, m := context.Background(), retry()
	engine, err := pnwr.NewEngine(m, pnwr.Options{})
	if err != nil {
		panic(err)
	}
	defer engine.Close()

	reduced, err := engine.Reduce(ctx, pnwr.ReduceOptions{Level: pnwr.LevelLabels})
	if err != nil {
		panic(err)
	}
	fmt.Println("pruned", m.VertexName(reduced.Pruned[0].Vertex()))

	p, _ := m.LookupParam("p")
	r, err := engine.Monotone(ctx, m.Initial()[0], p)
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Trend, "in p")
	// Output:
	// pruned start.hasty
	// increasing in p
}

func ExampleEquivalent() {
	m := retry()
	start, _ := m.Lookup("start")
	twice, _ := m.Lookup("twice")
	r, err := pnwr.Equivalent(context.Background(), m, start, twice)
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Verdict)
	// Output: holds
}
