package poly

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenNumber
	tokenName
	tokenSuperscript // text holds plain digits
	tokenSymbol      // text holds the ASCII spelling
)

type token struct {
	kind       tokenKind
	text       string
	start, end int
}

// spellings maps what people paste from papers and Python to our operators.
// Longer ones come first.
var spellings = [...]struct{ written, meant string }{
	{"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "="}, {"!=", "!="},
	{"−", "-"}, {"–", "-"}, {"·", "*"}, {"⋅", "*"}, {"∙", "*"}, {"×", "*"}, {"∗", "*"}, {"÷", "/"}, {"⁄", "/"},
	{"≤", "<="}, {"⩽", "<="}, {"≥", ">="}, {"⩾", ">="}, {"≠", "!="},
}

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"

// IsNameRune reports whether r may be part of a name that needs no quotes.
func IsNameRune(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || r == '_' || r == '\''
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉' || r == '′'
}

// scan returns the first token at or after offset.
func scan(text string, offset int) token {
	rest := strings.TrimLeftFunc(text[offset:], unicode.IsSpace)
	start := len(text) - len(rest)
	cut := func(kind tokenKind, meant string, length int) token {
		return token{kind, meant, start, start + length}
	}
	if rest == "" {
		return cut(tokenEnd, "", 0)
	}
	if n := decimalLength(rest); n > 0 {
		return cut(tokenNumber, rest[:n], n)
	}
	first, size := utf8.DecodeRuneInString(rest)
	if unicode.IsLetter(first) || first == '_' {
		n := len(rest) - len(strings.TrimLeftFunc(rest, IsNameRune))
		return cut(tokenName, rest[:n], n)
	}
	if first == '"' {
		if name, _, closed := strings.Cut(rest[1:], `"`); closed {
			return cut(tokenName, name, len(name)+2)
		}
	}
	if n := len(rest) - len(strings.TrimLeft(rest, superscripts)); n > 0 {
		return cut(tokenSuperscript, strings.Map(plainDigit, rest[:n]), n)
	}
	for _, s := range spellings {
		if strings.HasPrefix(rest, s.written) {
			return cut(tokenSymbol, s.meant, len(s.written))
		}
	}
	return cut(tokenSymbol, rest[:size], size)
}

func plainDigit(r rune) rune {
	return rune("0123456789-"[utf8.RuneCountInString(superscripts[:strings.IndexRune(superscripts, r)])])
}
