// Package report writes the audit report of a certificate: one self-contained HTML page.
//
// The page shows what the checker derived, never what the certificate says of itself. It has no
// scripts and loads nothing, and all text from the certificate passes through html/template.
package report

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io"
	"math/big"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/present/caveat"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/rational"
)

// DefaultMaxSteps keeps the report of a program that never ends quick.
const DefaultMaxSteps = 10_000

// Options steer the plot. The zero value is a good choice.
type Options struct {
	// At gives the inputs from which the bounds are evaluated and the runs start. Write chooses
	// those that are left out, and the page says so.
	At       map[string]*big.Rat
	Runs     int // 0 means simulate.DefaultRuns
	MaxSteps int // iterations after which a run is cut off; 0 means DefaultMaxSteps
	Seed     uint64

	// Origin is the file whose lines the page shows, or nil. It must have the certificate's program.
	Origin *explain.Origin
}

//go:embed page.html rules.html style.css
var files embed.FS

// page is what the template shows.
type page struct {
	*cert.Result
	Subject    caveat.Subject
	Means      explain.Means
	Digest     string
	Origin     *explain.Origin
	Listing    []line
	Invariants []entry
	Angels     []play
	Sections   []*section
	Symbols    []glossary
	Trap       *trap
	RunTime    *runTime
}

// Write writes the report to w, and nothing if it fails. It refuses a certificate that
// [cert.Check] does not accept, with that error.
func Write(ctx context.Context, w io.Writer, certificate []byte, o Options) error {
	c, err := cert.Parse(certificate)
	if err != nil {
		return err
	}
	result, err := cert.Check(c)
	if err != nil {
		return err
	}
	// The public API hides the parameters and the obligations, so they are read a second time.
	doc, err := proof.Decode(certificate)
	if err != nil {
		return err
	}
	derivation, err := proof.Derive(doc, &rational.Meter{Left: proof.MaxWork})
	if err != nil {
		return err
	}
	text, err := newListing(result.Program)
	if err != nil {
		return err
	}
	if o.Origin != nil {
		if o.Origin.Program.String() != result.Program {
			cause := "the certificate is about another program than " + o.Origin.File
			return &cert.Rejection{Path: "$.program", Cause: cause}
		}
		text.numberAs(o.Origin)
	}
	p := page{
		Origin: o.Origin,
		Result: result, Digest: fmt.Sprintf("%x", sha256.Sum256(certificate)), Listing: text.lines,
		Invariants: text.entries(doc.Invariants), Angels: text.plays(doc.Angels),
		Sections: sections(doc, derivation, text), Symbols: glossaries(derivation, text), Trap: newTrap(doc.Refutation, text),
	}
	p.Subject = caveat.OfCertificate(text.program, certificate, result)
	p.Means = explain.MeansOf(result)
	if p.RunTime, err = measure(ctx, doc, result, text, o); err != nil {
		return err
	}
	return p.render(w)
}

func (p page) render(w io.Writer) error {
	functions := template.FuncMap{
		"atLeast": explain.RoundedDown, "inputs": explain.Inputs, "admitted": explain.Admitted,
		"estimate": estimate,
	}
	t, err := template.New("page.html").Funcs(functions).ParseFS(files, "*")
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := t.Execute(&out, p); err != nil {
		return err
	}
	_, err = out.WriteTo(w)
	return err
}
