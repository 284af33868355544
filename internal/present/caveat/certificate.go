package caveat

import (
	"github.com/surely/surely/cert"
	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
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
		start[name] = Constant(text)
	}
	return start
}

// Constant returns the value of a text that the checker has read as a constant. That of "" is 0.
func Constant(text string) rational.Q {
	e, err := lang.ParseExpr(text, false)
	if err != nil {
		return rational.Q{}
	}
	typ, _ := lang.NewTyping(nil).Of(e)
	return typ.Value
}
