// Package seal turns a document into a certificate: it finds the witnesses, writes the text, and
// has the checker accept that text.
package seal

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/kernel/witness"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/rational"
)

// Sealed is a document with its witnesses, and its text.
type Sealed struct {
	Doc   *proof.Document
	Bytes []byte
}

// Seal finds the witnesses for doc and has the checker validate the result. A witness in known
// is kept if it still fits.
func Seal(
	ctx context.Context, doc proof.Document, known map[string]*witness.Witness,
) (Sealed, *cert.Result, error) {
	if doc.Table != nil && len(doc.Table.Inputs) == 0 && doc.Refutation == nil {
		// No witness is due, so the states are run only once.
		doc.Witnesses = map[string]*witness.Witness{}
		if err := oracle.Ended(ctx); err != nil {
			return Sealed{}, nil, err
		}
		return Accept(&doc)
	}
	// Reading the text back gives the obligations exactly as the checker will see them.
	doc.Witnesses = nil
	read, err := proof.Decode(Encode(&doc))
	if err != nil {
		return Sealed{}, nil, err
	}
	if err := oracle.Ended(ctx); err != nil {
		return Sealed{}, nil, err
	}
	d, err := proof.Derive(read, &rational.Meter{Left: proof.MaxWork})
	if err != nil {
		return Sealed{}, nil, err
	}
	var open []proof.Obligation
	read.Witnesses, open = Witnesses(ctx, d, known, true)
	if open != nil {
		return Sealed{}, nil, fmt.Errorf("no witness was found for %s", open[0].Name)
	}
	if err := oracle.Ended(ctx); err != nil { // the checker cannot be stopped once it runs
		return Sealed{}, nil, err
	}
	return Accept(read)
}

// Accept writes doc and checks what it wrote.
func Accept(doc *proof.Document) (Sealed, *cert.Result, error) {
	data := Encode(doc)
	parsed, err := cert.Parse(data)
	if err != nil {
		return Sealed{}, nil, err
	}
	checked, err := cert.Check(parsed)
	return Sealed{doc, data}, checked, err
}

// Witnesses returns those that it finds for d, and the obligations that are left: with quit, only
// the first.
func Witnesses(
	ctx context.Context, d *proof.Derivation, known map[string]*witness.Witness, quit bool,
) (found map[string]*witness.Witness, open []proof.Obligation) {
	found = map[string]*witness.Witness{}
	var o *oracle.Oracle
	left := int64(2 * model.AmpleWork)
	for _, obligation := range d.Obligations {
		if obligation.Formula.IsFalse() {
			continue
		}
		if o == nil || o.Space != obligation.Space {
			o = oracle.New(ctx, obligation.Space)
		}
		o.Left = left
		o.Within(model.AmpleWork/2, func() {
			if old := known[obligation.Name]; old != nil && fits(o, obligation, old) {
				found[obligation.Name] = old
			} else {
				found[obligation.Name] = o.Refute(obligation.Formula)
			}
		})
		left = o.Left
		if found[obligation.Name] == nil {
			open = append(open, obligation)
			if quit {
				break
			}
		}
	}
	return found, open
}

// fits reports whether w is a witness of an obligation.
func fits(o *oracle.Oracle, obligation proof.Obligation, w *witness.Witness) bool {
	state := witness.State{Space: o.Space}.Assume(o.Defined(obligation.Formula))
	return witness.Check(state, w) == nil
}

// Encode writes doc as JSON: indented for people to read, but with each witness on one line.
func Encode(doc *proof.Document) []byte {
	head := *doc
	head.Witnesses = nil
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(head) // strings, maps and lists cannot fail, nor can a buffer
	if doc.Witnesses == nil {
		return out.Bytes()
	}
	out.Truncate(out.Len() - len("\n}\n"))
	out.WriteString(",\n  \"witnesses\": {")
	for i, name := range slices.Sorted(maps.Keys(doc.Witnesses)) {
		key, _ := json.Marshal(name)                  // as above
		value, _ := json.Marshal(doc.Witnesses[name]) // as above
		fmt.Fprintf(&out, "%s\n    %s: %s", strings.Repeat(",", min(i, 1)), key, value)
	}
	out.WriteString("\n  }\n}\n")
	return out.Bytes()
}
