// Package source is the one place where bytes become text, and where a place
// in that text becomes an error message.
package source

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"github.com/pnwr/pnwr/internal/limit"
)

// Text is a named input, in UTF-8 (NFC) with "\n" for line ends.
type Text struct {
	Name string
	Data string
}

// Read reads and decodes all of r, up to the limit on file size.
func Read(ctx context.Context, name string, r io.Reader) (*Text, error) {
	var data bytes.Buffer
	for line := 0; ; {
		before := data.Len()
		n, err := data.ReadFrom(io.LimitReader(r, 1<<20))
		if err != nil {
			return nil, &Error{File: name, Msg: err.Error()}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if n == 0 {
			return Decode(name, data.Bytes())
		}
		if i := bytes.LastIndexAny(data.Bytes()[before:], "\r\n"); i >= 0 {
			line = before + i
		}
		if data.Len()-line > limit.LineBytes {
			return nil, &Error{File: name, Line: 1 + bytes.Count(data.Bytes(), []byte("\n")), Column: 1,
				Msg: fmt.Sprintf("the line is longer than the limit of %d MiB", limit.LineBytes>>20)}
		}
		if int64(data.Len()) > limit.FileBytes {
			return nil, &Error{File: name, Msg: fmt.Sprintf("the input is larger than the limit of %d GiB", limit.FileBytes>>30)}
		}
	}
}

// Decode reads UTF-8 or UTF-16, with or without a byte-order mark. A byte that
// is not UTF-8 is taken for Windows-1252, which includes Latin-1.
func Decode(name string, data []byte) (*Text, error) {
	if order, ok := utf16Order(data); ok {
		var err error
		if data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data); err != nil {
			return nil, &Error{File: name, Msg: "the file looks like UTF-16 but is not: " + err.Error()}
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, &Error{File: name, Msg: "this is not a text file in UTF-8, UTF-16 or Latin-1"}
	}
	if !utf8.Valid(data) {
		data = fromWindows1252(data)
	}
	// Joined files have a byte-order mark in the middle; DOS ends one with Ctrl-Z.
	text := strings.TrimSuffix(strings.ReplaceAll(string(data), "\ufeff", ""), "\x1a")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return &Text{Name: name, Data: norm.NFC.String(text)}, nil
}

func utf16Order(data []byte) (unicode.Endianness, bool) {
	if len(data) < 2 {
		return unicode.LittleEndian, false
	}
	if data[0] == 0xfe && data[1] == 0xff || data[0] == 0 && data[1] != 0 {
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, data[0] == 0xff && data[1] == 0xfe || data[0] != 0 && data[1] == 0
}

func fromWindows1252(data []byte) []byte {
	out := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}

// Lines yields each line, without its end, after its offset in Data.
func (t *Text) Lines() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		offset := 0
		for line := range strings.Lines(t.Data) {
			if !yield(offset, strings.TrimSuffix(line, "\n")) {
				return
			}
			offset += len(line)
		}
	}
}
