// Table prints the table of docs/reductions.md, in Markdown, from a folder that
// holds the PRISM sources of the benchmark models:
//
//	go run ./internal/bench/table FOLDER
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pnwr/pnwr/etr"
	"github.com/pnwr/pnwr/format"
	"github.com/pnwr/pnwr/internal/paths"
	"github.com/pnwr/pnwr/internal/shrink"
	"github.com/pnwr/pnwr/mdp"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: table FOLDER")
		os.Exit(2)
	}
	if err := run(context.Background(), os.Stdout, os.Args[1], families); err != nil {
		fmt.Fprintln(os.Stderr, "table:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, folder string, families []family) error {
	solver := etr.NewSolver(etr.Config{})
	defer solver.Close()
	fmt.Fprintln(out, "| Model | Constants | Preprocessed | Published | Set-up | `paper` | `graph` | `exact` | Published s | `graph` ms | `exact` ms |")
	fmt.Fprintln(out, "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	var published float64
	var building, paper, graph, exact time.Duration
	for _, f := range families {
		for _, r := range f.rows {
			began := time.Now()
			m, err := load(ctx, folder, f, r)
			if err != nil {
				return err
			}
			building += time.Since(began)
			got, err := measure(ctx, m, setups[r.setup], solver)
			if err != nil {
				return fmt.Errorf("%s, %s: %w", f.name, r.constants, err)
			}
			size := func(s shrink.Stage) string {
				if s.Name != "preprocessed" && (s.States < r.states || s.Choices < r.choices) {
					return fmt.Sprintf("**%d / %d**", s.States, s.Choices)
				}
				return fmt.Sprintf("%d / %d", s.States, s.Choices)
			}
			fmt.Fprintf(out, "| %s | %s | %s | %d / %d | %d | %s | %s | %s | %g | %.1f | %.1f |\n",
				f.name, strings.ReplaceAll(r.constants, ",", ", "), size(got[0]), r.states, r.choices, r.setup,
				size(got[1]), size(got[2]), size(got[3]), r.seconds, 1000*got[2].Time.Seconds(), 1000*got[3].Time.Seconds())
			published, paper, graph, exact = published+r.seconds, paper+got[1].Time, graph+got[2].Time, exact+got[3].Time
		}
	}
	_, err := fmt.Fprintf(out, "\nIn all: published %.0f s; `paper` %.2f s, `graph` %.2f s, `exact` %.2f s; building the models %.2f s.\n",
		published, paper.Seconds(), graph.Seconds(), exact.Seconds(), building.Seconds())
	return err
}

func load(ctx context.Context, folder string, f family, r row) (*mdp.Model, error) {
	options := format.Options{Property: f.property, Constants: map[string]string{}}
	for pair := range strings.SplitSeq(f.fixed+","+r.constants, ",") {
		if name, value, ok := strings.Cut(pair, "="); ok {
			options.Constants[name] = value
		}
	}
	document, err := format.Load(ctx, filepath.Join(folder, f.file), options)
	if err != nil {
		return nil, err
	}
	return document.Model, nil
}

// measure returns preprocessing and the three levels. Each level starts afresh,
// and its time includes preprocessing and making the output.
func measure(ctx context.Context, m *mdp.Model, limits [2]int, solver paths.Solver) (got [4]shrink.Stage, err error) {
	for i, level := range []func(*shrink.Work) error{
		func(w *shrink.Work) error { return w.Paper(ctx, limits[0], limits[1]) },
		func(w *shrink.Work) error { return w.Graph(ctx) },
		func(w *shrink.Work) error {
			optimal, err := w.Exact(ctx, solver)
			if err == nil && !optimal {
				return errors.New("the result is not proved optimal")
			}
			return err
		},
	} {
		began := time.Now()
		w, err := shrink.Start(ctx, m)
		if err != nil {
			return got, err
		}
		if err := level(w); err != nil {
			return got, err
		}
		if _, err := w.Model(); err != nil {
			return got, err
		}
		got[0], got[i+1] = w.Stages()[1], w.Stages()[2]
		got[i+1].Time = time.Since(began)
	}
	return got, nil
}
