package format

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/pnwr/pnwr/format/pmdp"
	"github.com/pnwr/pnwr/internal/atomicfile"
)

// Save writes the model to a file, which appears whole or not at all.
func (d *Document) Save(ctx context.Context, path string, o Options) error {
	_, extension, _ := splitPath(path)
	o.Format = cmp.Or(o.Format, named(extension))
	return atomicfile.Write(path, func(w io.Writer) error { return d.Write(ctx, w, o) })
}

// Write writes the model to w, as .pmdp unless o.Format is set.
func (d *Document) Write(ctx context.Context, w io.Writer, o Options) error {
	if f := cmp.Or(o.Format, PMDP); f != PMDP {
		return fmt.Errorf("cannot write the format %q", f)
	}
	return pmdp.Write(ctx, w, d.Model)
}
