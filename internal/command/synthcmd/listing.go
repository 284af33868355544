package synthcmd

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/surely/surely/corpus"
	"github.com/surely/surely/internal/command/cli"
	"github.com/surely/surely/internal/present/explain"
)

// totals sums up a run over a corpus.
type totals struct {
	Files          int      `json:"files"`
	Passed         int      `json:"passed"`
	Solved         int      `json:"solved"` // including the newly solved
	NewlySolved    int      `json:"newly_solved"`
	Unknown        int      `json:"unknown"`
	NoLongerSolved int      `json:"no_longer_solved"`
	Wrong          int      `json:"wrong"`
	Unread         int      `json:"unread"`
	Failed         int      `json:"failed"`
	Seconds        float64  `json:"seconds"`
	Solver         string   `json:"solver"`
	Updated        []string `json:"updated,omitempty"`
	Notes          []string `json:"notes,omitempty"`

	late int // of the files that are no longer solved, how many ran out of time
}

func (t *totals) count(r corpus.Result) {
	t.Files++
	if r.Outcome.Passed() {
		t.Passed++
	}
	switch r.Outcome {
	case corpus.Solved:
		t.Solved++
	case corpus.NewlySolved:
		t.Solved++
		t.NewlySolved++
	case corpus.Unknown:
		t.Unknown++
	case corpus.NoLongerSolved:
		t.NoLongerSolved++
		if r.TimedOut {
			t.late++
		}
	case corpus.Wrong:
		t.Wrong++
	case corpus.Unread:
		t.Unread++
	case corpus.Failed:
		t.Failed++
	}
}

// listing prints the results of a corpus as they come, as a table or as JSON.
type listing struct {
	w      io.Writer
	json   *cli.JSONList // nil for a table
	began  time.Time
	totals totals
}

func newListing(w io.Writer, asJSON bool) *listing {
	l := &listing{w: w, began: time.Now()}
	if asJSON {
		l.json = cli.NewJSONList(w, "results")
	}
	return l
}

func (l *listing) add(r corpus.Result) error {
	l.totals.count(r)
	if l.json != nil {
		return cli.AddJSON(l.json, r)
	}
	line := fmt.Sprintf("%-16s %6.0f ms  %-24s  %s", r.Outcome, r.Seconds*1000, finding(r), r.File)
	if r.Expected != "" && r.Error == "" && r.Outcome != corpus.Solved {
		line += "  (expected " + r.Expected + ")"
	}
	if r.TimedOut {
		line += "  (out of time)"
	}
	var text explain.Text
	text.Line(0, line)
	for _, warning := range r.Warnings {
		text.Line(2, "warning: "+warning)
	}
	for line := range strings.Lines(r.Error) {
		text.Line(2, strings.TrimSuffix(line, "\n"))
	}
	_, err := io.WriteString(l.w, text.String())
	return err
}

// finding says in a few words what was certified.
func finding(r corpus.Result) string {
	switch {
	case r.Error != "":
		return "-"
	case r.Valid == nil:
		return "ast=" + string(r.AST) + " past=" + string(r.PAST)
	case *r.Valid:
		return "valid"
	case r.Fails != "":
		return "fails " + r.Fails
	}
	return "undecided"
}

func (l *listing) end(updated bool) error {
	t := &l.totals
	if t.Seconds = float64(time.Since(l.began).Microseconds()) / 1e6; l.json != nil {
		return cli.EndJSON(l.json, t)
	}
	var text explain.Text
	text.Line(0, "")
	text.Line(0, fmt.Sprintf("solved %d/%d, wrong %d, unread %d, no longer solved %d, newly solved %d, unknown %d, failed %d",
		t.Solved, t.Files, t.Wrong, t.Unread, t.NoLongerSolved, t.NewlySolved, t.Unknown, t.Failed))
	text.Line(0, fmt.Sprintf("passed %d/%d in %.2f s, with the solver %s", t.Passed, t.Files, t.Seconds, t.Solver))
	for _, path := range t.Updated {
		text.Line(0, "wrote "+path)
	}
	if t.late > 0 && updated {
		text.Line(0, fmt.Sprintf("out of time, and still required: %d; raise --timeout, or put the labels in brackets", t.late))
	}
	if t.NewlySolved > 0 && !updated {
		text.Line(0, "--update records what is newly solved, so that it must stay solved")
	}
	_, err := io.WriteString(l.w, text.String())
	return err
}
