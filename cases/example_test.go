package cases_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pnwr/pnwr/cases"
	"github.com/pnwr/pnwr/mdp"
	"github.com/pnwr/pnwr/pnwr"
)

// decide gives the verdict on v ⊴ w.
func decide(m *mdp.Model, v, w string) pnwr.Verdict {
	from, err := m.Lookup(v)
	if err != nil {
		log.Fatal(err)
	}
	to, err := m.Lookup(w)
	if err != nil {
		log.Fatal(err)
	}
	result, err := pnwr.Decide(context.Background(), m, from, to)
	if err != nil {
		log.Fatal(err)
	}
	return result.Verdict
}

// In Figure 2(a), q is never worse than p only because of the labels.
func Example() {
	for _, m := range []*mdp.Model{cases.Figure2a(), cases.Figure2c()} {
		p, _ := m.Lookup("p")
		q, _ := m.Lookup("q")
		result, err := pnwr.Decide(context.Background(), m, p, q)
		fmt.Println(result.Verdict, err)
	}
	// Output:
	// holds <nil>
	// refuted <nil>
}

// Two numbers that sum to less than 1 can have a product above 1/5, but not above 1/4.
func ExampleGadget() {
	for _, lines := range []string{"x + y - 1 \n 1/5 - x*y", "x + y - 1 \n 1/4 - x*y"} {
		in, err := cases.ReadBCon4Ineq(context.Background(), "product", strings.NewReader(lines))
		if err != nil {
			log.Fatal(err)
		}
		m, err := cases.Gadget(in)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("satisfiable:", decide(m, "fin", "fail") == pnwr.Refuted)
	}
	// Output:
	// satisfiable: true
	// satisfiable: false
}

func ExampleThreeSAT() {
	m, err := cases.ThreeSAT(3, [][]int{{1, 2, 3}, {-1, 2}, {-2, -3}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("satisfiable:", decide(m, "v_1", "w") == pnwr.Refuted)
	// Output: satisfiable: true
}
