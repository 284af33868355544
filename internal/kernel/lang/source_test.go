package lang_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/surely/surely/internal/kernel/lang"
)

func encodeUTF16(order binary.AppendByteOrder, text string) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestDecode(t *testing.T) {
	const clean = "# 🎲 é\nwhile x ≥ 1 do\n\tx := x − 1\nod"
	for _, mark := range []string{"", "\ufeff"} {
		for _, ending := range []string{"\n", "\r\n", "\r"} {
			saved := mark + strings.ReplaceAll(clean, "\n", ending)
			for name, data := range map[string][]byte{
				"UTF-8":    []byte(saved),
				"UTF-16LE": encodeUTF16(binary.LittleEndian, saved),
				"UTF-16BE": encodeUTF16(binary.BigEndian, saved),
			} {
				if got := lang.Decode(data); got != clean {
					t.Errorf("%s with mark %q and ending %q gave %q", name, mark, ending, got)
				}
			}
		}
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	whole := encodeUTF16(binary.LittleEndian, "\ufeffskip")
	for _, data := range [][]byte{nil, {0}, {0xff, 0xfe}, whole[:len(whole)-1], append(whole, 0, 0xd8)} {
		if _, err := lang.Parse("a.prob", lang.Decode(data)); err == nil {
			t.Errorf("%q was accepted", data)
		}
	}
}

func TestPrintable(t *testing.T) {
	if got, want := lang.Printable("a\tb\x1b[0m\u202e\n≤"), "a b\ufffd[0m\ufffd\ufffd≤"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
