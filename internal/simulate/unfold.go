package simulate

import (
	"context"

	"github.com/pnwr/pnwr/internal/labels"
)

func (p *Prover) unfold(ctx context.Context, a, b labels.Dist) (support, bool) {
	return support{}, false
}
