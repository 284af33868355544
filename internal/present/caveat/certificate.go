package caveat

import (
	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/reader/input"
)

// OfCertificate describes prog, the program of a certificate that the checker has accepted as
// checked. The start of a refutation is known to be admitted.
func OfCertificate(prog *lang.Program, certificate []byte, checked *cert.Result) Subject {
	if checked.PAST != cert.No || prog.Assume == nil {
		return Of(prog, nil)
	}
	doc, err := proof.Decode(certificate)
	if err != nil {
		return Of(prog, nil)
	}
	return Of(prog, Start(doc.Refutation))
}

// Start returns the values from which a valid refutation starts. Any other variable starts at 0.
func Start(f *proof.Refutation) input.State {
	start := input.State{}
	for name, text := range f.Start {
		if e, err := lang.ParseExpr(text, false); err == nil {
			typ, _ := lang.NewTyping(nil).Of(e) // the checker has read it as a constant
			start[name] = typ.Value
		}
	}
	return start
}
