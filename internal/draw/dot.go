package draw

import (
	"fmt"
	"slices"
	"strings"
)

func (s *scene) dot() string {
	var out strings.Builder
	fmt.Fprintf(&out, "digraph pnwr {\n\tgraph [fontname=Helvetica, labelloc=t, label=%s];\n", quote(slices.Concat(s.heading, s.notes)...))
	out.WriteString("\tnode [fontname=Helvetica];\n\tedge [fontname=Helvetica, fontsize=12];\n")
	for i, n := range s.nodes {
		fmt.Fprintf(&out, "\tn%d [label=%s, %s];\n", i, quote(texts(n.lines)...), n.dot())
		if n.initial {
			fmt.Fprintf(&out, "\tstart%d [shape=point, style=invis];\n\tstart%d -> n%d;\n", i, i, i)
		}
	}
	for _, e := range s.edges {
		var attributes []string
		if e.lines != nil {
			attributes = append(attributes, "label="+quote(texts(e.lines)...))
		}
		if e.bare {
			attributes = append(attributes, "dir=none")
		}
		if e.dashed {
			attributes = append(attributes, "style=dashed, constraint=false")
		}
		fmt.Fprintf(&out, "\tn%d -> n%d", e.from, e.to)
		if attributes != nil {
			fmt.Fprintf(&out, " [%s]", strings.Join(attributes, ", "))
		}
		out.WriteString(";\n")
	}
	return out.String() + "}\n"
}

func (n node) dot() string {
	shape := map[shape]string{round: "circle", doubleRound: "doublecircle", square: "box", plain: "plaintext"}[n.shape]
	outline, fill, badge := n.role.colours()
	switch wide := !n.geometry().circle(); {
	case n.lines == nil:
		shape, fill = "square, width=0.18", outline
	case n.shape == round && wide:
		shape = "ellipse"
	case n.shape == doubleRound && wide:
		shape = "ellipse, peripheries=2"
	case n.shape == square:
		shape += ", width=0.3, height=0.3"
	}
	style := "filled"
	if n.dashed {
		style += ",dashed"
	}
	text := fmt.Sprintf("shape=%s, style=%q, fillcolor=%q", shape, style, fill)
	if badge != "" {
		text += fmt.Sprintf(", color=%q, penwidth=2, xlabel=%q", outline, badge)
	}
	return text
}

func texts(lines []line) (out []string) {
	for _, l := range lines {
		out = append(out, l.text)
	}
	return out
}

// quote makes a label of the lines. Graphviz expands entities even in quotes,
// but leaves an ampersand before a blank alone.
func quote(lines ...string) string {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "& ", "& ", "&", "&amp;")
	escaped := make([]string, len(lines))
	for i, l := range lines {
		escaped[i] = escape.Replace(printable(l))
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}
