package synthcmd

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// progress is a bar that is drawn over itself on one line.
type progress struct {
	w              io.Writer // nil if there is no terminal
	total, columns int
	shown          int // characters now on the line
}

// newProgress returns a bar that shows only if file is a terminal.
func newProgress(file *os.File, total int) *progress {
	p := &progress{total: total, columns: 80}
	if fd := int(file.Fd()); term.IsTerminal(fd) && os.Getenv("TERM") != "dumb" && total > 0 {
		if columns, _, err := term.GetSize(fd); err == nil && columns > 0 {
			p.columns = columns
		}
		p.w = file
		p.draw(0)
	}
	return p
}

func (p *progress) draw(done int) {
	if p.w == nil {
		return
	}
	line := fmt.Sprintf("%d/%d", done, p.total)
	if width := min(p.columns-len("[] /")-2*len(fmt.Sprint(p.total))-1, 40); width > 0 {
		line = fmt.Sprintf("[%-*s] %s", width, strings.Repeat("#", width*done/p.total), line)
	}
	p.shown = len(line)
	_, _ = io.WriteString(p.w, "\r"+line) // the results matter, and the bar does not
}

// erase clears the line, for other output to take its place.
func (p *progress) erase() {
	if p.shown > 0 {
		_, _ = io.WriteString(p.w, "\r"+strings.Repeat(" ", p.shown)+"\r")
		p.shown = 0
	}
}
