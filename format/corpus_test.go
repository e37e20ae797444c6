package format_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/pnwr/pnwr/format"
	"github.com/pnwr/pnwr/internal/testkit"
)

func constants(list string) map[string]string {
	out := map[string]string{}
	for item := range strings.SplitSeq(list, ",") {
		if name, value, ok := strings.Cut(item, "="); ok {
			out[name] = value
		}
	}
	return out
}

func rowOptions(row map[string]string) format.Options {
	return format.Options{Constants: constants(row["const"]), Property: strings.TrimPrefix(row["property"], "-")}
}

func number(tb testing.TB, text string) int {
	n, err := strconv.Atoi(text)
	require.NoError(tb, err)
	return n
}

func TestCorpusSizesAndValues(t *testing.T) {
	for _, row := range testkit.CorpusTable(t, "models.tsv") {
		t.Run(row["model"], func(t *testing.T) {
			want := format.Size{States: number(t, row["states"]), Choices: number(t, row["choices"]), Transitions: number(t, row["transitions"])}
			if want.States > 1_000_000 {
				testkit.Long(t)
			}
			d, err := format.Load(t.Context(), testkit.Corpus(t, "models", row["model"]), rowOptions(row))
			require.NoError(t, err)
			assert.Equal(t, want, d.Size())
		})
	}
}
