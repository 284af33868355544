package search

import (
	"slices"

	"github.com/surely/surely/internal/search/basis"
	"github.com/surely/surely/internal/search/finite"
	"github.com/surely/surely/internal/search/oracle"
	"github.com/surely/surely/internal/search/prove"
	"github.com/surely/surely/internal/search/refute"
)

// schedule lists what each level tries. A level takes its rows on the whole program, then those
// that prove PAST, then AST, then the traps; and rows of one kind in this order.
// The last level cuts after draws. For proofs it has no rows, and repeats the two levels before it.
var schedule = slices.Concat(
	// The columns are the goal, the level, the rule, the name, the allowance and the method.
	onProgram(past, piecewise, "table", "", brief, tabulate(finite.Usual)),
	onProgram(past, relational, "table", "", brief, tabulate(finite.Thorough)),

	onNest(linear, "a count times a price", ample, linearRounds),
	onLoop(past, linear, "ranking", "one for each disjunct", ample, prove.ManyDisjuncts),
	rankings(linear, basis.Linear, basis.Offset),
	onLoop(past, linear, "ranking", "logarithms of ratios", usual, prove.FallingFactors),
	onLoop(past, piecewise, "ranking", "a staircase in a factor", 3*usual, prove.UniformFactors),
	// A bound that does not depend on the state is the easiest to pay for.
	onLoop(past, piecewise, "variant", "constant", usual, prove.Sudden),
	onLoop(past, piecewise, "retry", "a lucky path", 3*usual, prove.Wald),
	rankings(piecewise, basis.Curved, basis.Scaled, basis.NearStep, basis.Distance),
	onLoop(past, piecewise, "ranking", "one for each disjunct", usual, prove.BoundedDisjuncts),
	onNest(piecewise, "products of sizes", ample, prove.GradedRanking),
	rankings(piecewise, basis.Guarded, basis.Hinge, basis.Modal, basis.Polynomial),
	onNest(piecewise, "a count times a price", usual, curvedRounds),
	onLoop(past, piecewise, "variant", "luck in every pass", 2*usual, prove.Steer),
	onLoop(past, piecewise, "multiphase", "linear", usual, prove.Multiphase),
	onLoop(past, piecewise, "variant", "linear, piecewise linear", usual, prove.Variant),
	onLoop(past, piecewise, "ranking", "a power of the distance", usual, prove.Chain),
	onLoop(past, piecewise, "variant", "chances that vary", usual, prove.Descent),
	onLoop(past, piecewise, "ranking", "outside a core", 3*usual, prove.FarDrift),
	rankings(relational, basis.FineModal, basis.Late(8), basis.Late(16), basis.Late(64),
		basis.GuardedScaled, basis.GuardedPolynomial, basis.ModalQuadratic),
	onNest(relational, "products of sizes", 2*usual, prove.GradedByBranch),
	onLoop(past, relational, "lexicographic", "phases", 2*usual, prove.OnPlain(fallingPhases)),
	onNest(relational, "a count times a price", 2*usual, stagedRounds),
	onNest(relational, "a round that is won at its start", 3*usual, prove.Foregone),
	onLoop(past, relational, "variant", "the room between carries", 2*usual, prove.Carries),
	rankings(relational, basis.Doubling, basis.Repelled),
	onLoop(past, relational, "ranking", "outside a core", 3*usual, prove.Lyapunov),
	onLoop(past, relational, "ranking", "outside a core", 6*usual, prove.Regimes),
	onLoop(past, relational, "ranking", "outside a core", 3*usual, prove.Foster),
	onLoop(past, relational, "lexicographic", "after some iterations", 2*usual, lateFall),

	supermartingales(linear, basis.Linear),
	onLoop(ast, linear, "progress", "linear", usual, prove.Progress(oracle.Squares)),
	onLoop(ast, linear, "supermartingale", "logarithms of ratios", usual, prove.FairFactors),
	onLoop(ast, piecewise, "supermartingale", "a wait for each success", usual, prove.Harmonic),
	onLoop(ast, piecewise, "lexicographic", "one for each disjunct", usual, prove.Disjuncts(walk)),
	onLoop(ast, linear, "supermartingale", basis.Offset.Name, ample, offsetWalk),
	onLoop(ast, piecewise, "progress", "linear", usual, curvedProgress),
	supermartingales(piecewise, basis.Curved, basis.Hinge, basis.Guarded),
	onLoop(ast, piecewise, "variant", "an escape set", usual, prove.Escape(walk)),
	onLoop(ast, piecewise, "variant", "an escape set", usual, lateEscape),
	onLoop(ast, piecewise, "supermartingale", basis.Modal.Name, 2*usual, modalWalk),
	onLoop(ast, piecewise, "retry", "a lucky path", usual, prove.Retry),
	onLoop(ast, piecewise, "logarithmic", "linear, quadratic", usual, prove.Logarithmic),
	supermartingales(relational, basis.Linear, basis.Hinge, basis.Modal, basis.Polynomial),
	onLoop(ast, relational, "variant", "an escape set", 2*usual, prove.LongEscape(walk)),
	onLoop(ast, relational, "supermartingale", "steps in an inner loop", usual, innerWalk),
	onLoop(ast, relational, "variant", "the room below a mark", usual, prove.Excursions),
	onLoop(ast, relational, "lexicographic", "phases", usual, prove.Phases(basis.MaxCells, finish)),
	onLoop(ast, relational, "lexicographic", "edge by edge", 2*usual, prove.EdgeByEdge),
	onLoop(ast, relational, "lexicographic", "after some iterations", usual, lateFinish),
	onLoop(ast, relational, "lexicographic", "after some iterations", usual, prove.Peel(3, finish)),
	onLoop(ast, relational, "variant", "a bounded core", usual, prove.BoundedCore(finish)),

	trap(notAST, linear, "recurrent", "", 2*brief, refute.Recurrent),
	trap(notAST, linear, "repulsing", "", 2*brief, refute.Repulsing),
	trap(notPAST, linear, "stopping", "", 2*brief, refute.Stopping),
	trap(notAST, linear, "repulsing", "", usual, refute.RisingFactors),
	trap(notPAST, linear, "stopping", "", usual, refute.FairFactors),
	trapsByModes(linear),
	trap(notAST, linear, "barrier", "", usual, refute.NullExit),
	trap(notPAST, linear, "stopping", "", 2*usual, refute.Powers),
	trap(notPAST, linear, "stopping", "", 2*usual, refute.Quadrant),
	trap(notAST, linear, "barrier", "", 2*usual, refute.SummableChances),
	trap(notPAST, linear, "stopping", "", 2*usual, refute.HarmonicChances),
	trap(notAST, piecewise, "recurrent", "", usual, refute.Recurrent),
	trap(notAST, piecewise, "repulsing", "", usual, refute.Repulsing),
	trap(notPAST, piecewise, "stopping", "", usual, refute.Stopping),
	trap(notAST, piecewise, "repulsing", "", usual, refute.RepulsingAfterDraws),
	trap(notPAST, piecewise, "stopping", "", usual, refute.StoppingAfterDraws),
	trap(notAST, piecewise, "recurrent", "", usual, refute.RarelyRecurrent),
	trapsByModes(piecewise),
	trap(notAST, piecewise, "lamperti", "", 2*usual, refute.Lamperti),
	trap(notPAST, piecewise, "petersburg", "", usual, refute.Petersburg),
	trap(notAST, relational, "recurrent", "", 3*usual, refute.Recurrent),
	trap(notAST, relational, "repulsing", "", 3*usual, refute.Repulsing),
	trap(notAST, relational, "barrier", "", 3*usual, refute.Barrier),
	trap(notAST, relational, "lamperti", "", 2*usual, refute.Lamperti),
	trap(notPAST, relational, "stopping", "", 3*usual, refute.Stopping),
	trapsByModes(separated),
)

// Methods that are made of others. A number is how many times over a method may be applied.
var (
	// walk finishes a region with the paper's rules.
	walk = prove.FirstOf(
		prove.Supermartingale(basis.Linear),
		prove.OnDisjunctions(prove.Supermartingale(basis.Hinge)),
	)
	// finish tries the cheap rules that need only one stage.
	finish = prove.FirstOf(prove.Lexicographic(basis.Linear), walk)

	// fall finishes a region with a stage that can have a count.
	fall = prove.FirstOf(prove.Lexicographic(basis.Linear), prove.Lexicographic(basis.Digit),
		prove.Lexicographic(basis.Hinge))

	// leave finishes the modes in which a supermartingale stands still.
	leave = prove.FirstOf(prove.Lexicographic(basis.Offset), prove.Lexicographic(basis.FineModal),
		prove.Variant)

	offsetWalk     = prove.ByModes(basis.Offset, leave)
	modalWalk      = prove.ByModes(basis.FineModal, leave)
	linearRounds   = prove.CountTimesPrice(1, prove.Lexicographic(basis.Linear))
	curvedRounds   = prove.CountTimesPrice(1, prove.Lexicographic(basis.Polynomial))
	stagedRounds   = prove.CountTimesPrice(0, fallingPhases)
	fallingPhases  = prove.WithRises(prove.Phases(basis.MaxCells, fall))
	lateFall       = prove.WithRises(prove.FirstOf(prove.Eventually(4, fall), prove.Peel(3, fall)))
	curvedProgress = prove.OnNonlinear(prove.Progress(oracle.Ladder))
	innerWalk      = prove.InnerWalk(finish)
	lateEscape     = prove.Eventually(2, prove.Escape(walk))
	lateFinish     = prove.Eventually(4, finish)
)
