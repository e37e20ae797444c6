package pmdp_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pnwr/pnwr/format/pmdp"
)

func Example() {
	ctx := context.Background()
	m, err := pmdp.Parse(ctx, "retry", `
		params p
		assume p ≥ 0.5
		send try → fin: p·(2 − p), send: (1 − p)²
		send quit → fail`)
	if err != nil {
		log.Fatal(err)
	}
	if err := pmdp.Write(ctx, os.Stdout, m); err != nil {
		log.Fatal(err)
	}
	// Output:
	// params p
	// assume p >= 1/2
	// send try -> fin: 2*p - p^2, send: p^2 - 2*p + 1
	// send quit -> fail
}

func ExampleParse_error() {
	_, err := pmdp.Parse(context.Background(), "retry.pmdp", "send -> fin, sned")
	fmt.Println(err)
	// Output:
	// retry.pmdp:1:14: the state "sned" is no target and has no choice (did you mean "send"?)
	//   send -> fin, sned
	//                ^
}
