package synthcmd

import (
	"strings"
	"testing"
)

func TestProgressFitsTheTerminalAndLeavesNoTrace(t *testing.T) {
	var screen strings.Builder
	bar := progress{w: &screen, total: 10, columns: 19}
	bar.draw(3)
	bar.erase()
	bar.erase()
	const line = "[###       ] 3/10"
	if want := "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
