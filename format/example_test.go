package format_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/pnwr/pnwr/format"
)

func ExampleLoad() {
	ctx := context.Background()
	d, err := format.Load(ctx, "testdata/ferry.nm", format.Options{Property: `Pmax=? [F "across"]`})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %+v\n", d.Format(), d.Size())

	vertices, err := d.Select(ctx, "s=0")
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range vertices {
		s, _ := v.State()
		fmt.Println(d.Model.StateName(s), d.Describe(s), d.Model.ChoiceNames(s))
	}
	// Output:
	// prism {States:6 Choices:8 Transitions:12}
	// 0 s=0 & wet=false [ferry ford]
	// 1 s=0 & wet=true [ferry dry]
}

func ExampleRead_error() {
	const model = `dtmc
module counter
  x : [0..2];
  [] true -> (x'=x+1);
endmodule`
	_, err := format.Read(context.Background(), "counter.pm", strings.NewReader(model), format.Options{})
	fmt.Println(err)
	// Output:
	// counter.pm:4:15: the update sets x to 3, out of its range [0..2] (in the state x=2)
	//     [] true -> (x'=x+1);
	//                 ^
}

func ExampleDocument_Write() {
	const model = `dtmc
const double p;
module coin
  heads : bool;
  [toss] !heads -> p : (heads'=true) + 1-p : true;
endmodule`
	ctx := context.Background()
	d, err := format.Read(ctx, "coin.pm", strings.NewReader(model), format.Options{Property: "P=? [F heads]"})
	if err != nil {
		log.Fatal(err)
	}
	if err := d.Write(ctx, os.Stdout, format.Options{Format: format.PMDP}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// params p
	// init 0
	// 0 toss -> 0: 1 - p, 1: p
	// 1 -> fin
}
