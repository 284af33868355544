package corpus

import (
	"io/fs"
	"net/url"
	"path"
	"strings"
	"unicode"
	"unicode/utf8"
)

// escaped begins a cell that holds a percent-encoded name. No path below a table begins so.
const escaped = "//"

// readName returns the path that a clean cell stands for, if that is below the table's folder.
func readName(cell string) (name string, ok bool) {
	name = strings.ReplaceAll(cell, `\`, "/")
	if encoded, isEscaped := strings.CutPrefix(cell, escaped); isEscaped {
		var err error
		if name, err = url.PathUnescape(encoded); err != nil {
			return "", false
		}
	}
	name = path.Clean(name)
	return name, name != "." && fs.ValidPath(strings.ToValidUTF8(name, "?"))
}

// writeName returns the cell that [readName] reads as name, and that neither a table takes for a
// comment nor a spreadsheet for a formula.
func writeName(name string) string {
	unsafe := func(r rune) bool { return r == '\\' || r == utf8.RuneError || !unicode.IsGraphic(r) }
	switch {
	case clean(name) != name || strings.ContainsFunc(name, unsafe):
		parts := strings.Split(name, "/")
		for i, part := range parts {
			parts[i] = url.PathEscape(part)
		}
		return escaped + strings.Join(parts, "/")
	case strings.ContainsAny(name[:1], "#=+-@'"):
		return "./" + name
	}
	return name
}
