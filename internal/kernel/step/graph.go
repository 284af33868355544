package step

import (
	"strconv"

	"github.com/surely/surely/internal/kernel/lang"
)

// Node is a point of control. A statement has one, just before it. A loop has a second, its
// head, where the guard is tested. The last node, the end of the program, has no statement.
type Node struct {
	Index      int
	Name       string // "stmt1" onwards in the order of the text; a head is "loop1" onwards
	Stmt       *lang.Stmt
	Head       bool
	Next       *Node     // after the statement
	Then, Else *Node     // into its branches; for a head, into the body and out
	Loop       *Node     // the head of the innermost loop that holds it: for a head, itself
	Outer      *Node     // of a head: the head of the loop around it
	At         *Location // if it is a location
	end        int       // the index of the first node after the statement's own
}

// Location is a node at which symbolic execution stops: a head, a cut, the start or the end.
type Location struct {
	Name  string
	Node  *Node
	Edges []*Edge // a head has two: one iteration, and the exit
	// Of a head:
	Parent *Location       // the loop around it, or nil
	Inside []*Location     // itself and the locations in its body
	Writes map[string]bool // the variables that its body writes; the start has all of them
}

// Edge is all that can happen from a location up to the next one.
type Edge struct {
	Name     string // that of its location, with ".exit" for the way out of a loop
	From     *Location
	Guard    *lang.Expr // under which it is taken; nil for always
	Outcomes []Outcome
	Needs    []Need
}

// IsHead reports whether l is the head of a loop.
func (l *Location) IsHead() bool { return l.Inside != nil }

// Holds reports whether the loop l contains the node n.
func (l *Location) Holds(n *Node) bool { return l.Node.Index <= n.Index && n.Index < l.Node.end }

// Scope returns the edges that a run can take without leaving the loop l, its iteration first.
func (l *Location) Scope() (edges []*Edge) {
	for _, inner := range l.Inside[1:] {
		edges = append(edges, inner.Edges...)
	}
	return append([]*Edge{l.Edges[0]}, edges...)
}

// Enters reports whether the outcome o of e arrives at a loop from outside.
func (e *Edge) Enters(o Outcome) bool { return o.To.IsHead() && !o.To.Holds(e.From.Node) }

// number gives the statements of block their nodes, in the order of the text.
func (y *System) number(block []*lang.Stmt, loop *Node, nodes map[*lang.Stmt]*Node) {
	for _, stmt := range block {
		y.Spend(50)
		n := &Node{
			Index: len(y.Nodes),
			Name:  "stmt" + strconv.Itoa(len(nodes)+1),
			Stmt:  stmt,
			Loop:  loop,
		}
		y.Nodes = append(y.Nodes, n)
		nodes[stmt] = n
		inner := loop
		if stmt.Kind == lang.While {
			heads := len(y.Nodes) - len(nodes)
			inner = &Node{
				Index: n.Index + 1,
				Name:  "loop" + strconv.Itoa(heads+1),
				Stmt:  stmt,
				Head:  true,
				Outer: loop,
			}
			inner.Loop = inner
			y.Nodes = append(y.Nodes, inner)
		}
		y.number(stmt.Then, inner, nodes)
		y.number(stmt.Else, inner, nodes)
		n.end = len(y.Nodes)
		if inner != loop {
			inner.end = n.end
		}
	}
}

// link joins the nodes of block, which next follows, and returns the first.
func (y *System) link(block []*lang.Stmt, next *Node, nodes map[*lang.Stmt]*Node) *Node {
	for i := len(block) - 1; i >= 0; i-- {
		n := nodes[block[i]]
		n.Next = next
		if n.Stmt.Kind == lang.While {
			head := y.Nodes[n.Index+1]
			n.Next = head
			head.Then = y.link(n.Stmt.Then, head, nodes)
			head.Else = next
		} else if n.Stmt.Kind == lang.Assume {
			n.Then, n.Else = next, y.End.Node
		} else if n.Stmt.Kind >= lang.IfCond {
			n.Then = y.link(n.Stmt.Then, next, nodes)
			n.Else = y.link(n.Stmt.Else, next, nodes)
		}
		next = n
	}
	return next
}
