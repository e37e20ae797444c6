package shrink_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pnwr/pnwr/format"
	"github.com/pnwr/pnwr/internal/testkit"
	"github.com/pnwr/pnwr/mdp"
)

func load(tb testing.TB, file, constants, property string) *mdp.Model {
	options := format.Options{Constants: map[string]string{}, Property: property}
	for pair := range strings.SplitSeq(constants, ",") {
		if name, value, ok := strings.Cut(pair, "="); ok {
			options.Constants[name] = value
		}
	}
	document, err := format.Load(tb.Context(), testkit.Corpus(tb, "models", file), options)
	require.NoError(tb, err)
	return document.Model
}

func TestPublishedTable(t *testing.T) {
	for _, row := range testkit.CorpusTable(t, "table1.tsv") {
		t.Run(row["model"]+" "+row["const"], func(t *testing.T) {
			column := func(name string) (size [2]int) {
				for i, suffix := range []string{"_states", "_choices"} {
					var err error
					size[i], err = strconv.Atoi(row[name+suffix])
					require.NoError(t, err)
				}
				return size
			}
			m := load(t, row["model"], row["const"], row["property"])
			assert.Equal(t, column("pre"), size(start(t, m)))

			paper := start(t, m)
			limits := map[string][2]int{"1": {3, 17}, "2": {0, 3}}[row["paper_setup"]]
			require.NoError(t, paper.Paper(t.Context(), limits[0], limits[1]))
			requireNoLarger(t, size(paper), column("paper"))

			w := start(t, m)
			require.NoError(t, w.Graph(t.Context()))
			requireNoLarger(t, size(w), column("paper"))
			optimal, err := w.Exact(t.Context(), newSolver(t))
			require.NoError(t, err)
			assert.True(t, optimal)
			assert.Equal(t, column("optimum"), size(w))
			fmt.Println(column("paper"), size(paper), column("optimum"), paper.Stages()[2].Time, w.Stages()[1:])
		})
	}
}

func benchmarkGraph(b *testing.B, file, constants, property string) {
	b.Run(file+" "+constants, func(b *testing.B) {
		m := load(b, file, constants, property)
		b.ReportAllocs()
		for b.Loop() {
			w := start(b, m)
			require.NoError(b, w.Graph(b.Context()))
			_, err := w.Model()
			require.NoError(b, err)
		}
		b.ReportMetric(float64(m.NumStates()), "states")
	})
}

func BenchmarkGrowth(b *testing.B) {
	for _, n := range []int{1, 10, 100} {
		benchmarkGraph(b, "consensus.2.prism", fmt.Sprint("K=", 100*n), `Pmax=? [F "finished"&!"agree"]`)
	}
	for _, n := range []int{1, 10, 100} {
		benchmarkGraph(b, "brp.prism", fmt.Sprint("MAX=5,N=", 200*n), `P=? [F s=5]`)
	}
}
