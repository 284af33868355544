package diagnose

import (
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/kernel/proof"
	"github.com/surely/surely/internal/search/model"
	"github.com/surely/surely/internal/search/prove"
	"github.com/surely/surely/internal/search/seal"
)

// skeleton writes a claim that holds what p has proved, if p is not nil, and a guess for each open
// loop. It returns the names of the parts that are guesses.
func skeleton(
	known proof.Document, p *prove.Draft, im *Impasse, loops []*lang.Stmt, open []int,
) (claim []byte, guessed []string) {
	doc := proof.Document{Format: proof.Format, Program: known.Program}
	if p != nil {
		doc = p.Document(known, nil)
	}
	stages := doc.Stages()
	if stages == nil {
		stages = map[string][]proof.Stage{}
	}
	for _, i := range open {
		name, h := loopName(i), "1"
		switch {
		case name == im.Name && im.Subject != "" && im.Obstacle != Unsafe:
			h = im.Subject
		case p != nil:
			p.Aside(model.BriefWork, func(m *model.Model) {
				h = model.Text(m.Expr(candidates(m, m.Loops[i], p.Inv)[0]))
			})
		}
		guess := proof.Stage{Rule: "lexicographic", H: h, Epsilon: "1"}
		if im.Goal == model.GoalPAST {
			guess.Rule = "ranking"
		} else if name == im.Name && im.Obstacle == Level { // a fair walk has no ranking function
			guess = proof.Stage{Rule: "supermartingale", H: h + " + 1", Delta: "1"}
		}
		stages[name], guessed = []proof.Stage{guess}, append(guessed, name)
	}
	doc.Proof, doc.Proofs = nil, stages
	if open == nil && im.Goal == model.GoalPAST {
		doc.Potential, guessed = map[string]string{}, []string{"potential"}
		for i := range loops {
			doc.Potential[loopName(i)] = "0"
		}
	}
	return seal.Encode(&doc), guessed
}

// loopsOf returns the loops of prog in the order of the text, which is that of their names.
func loopsOf(prog *lang.Program) (loops []*lang.Stmt) {
	lang.Walk(prog.Body, func(s *lang.Stmt) {
		if s.Kind == lang.While {
			loops = append(loops, s)
		}
	})
	return loops
}

func loopName(index int) string { return "loop" + strconv.Itoa(index+1) }
