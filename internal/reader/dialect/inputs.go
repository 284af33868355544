package dialect

import "github.com/surely/surely/internal/kernel/lang"

// inputs returns the first use of each variable that may be read before it is written.
func inputs(body []*lang.Stmt) []*lang.Expr {
	f := inputFinder{written: map[string]bool{}, seen: map[string]bool{}}
	f.block(body)
	return f.found
}

type inputFinder struct {
	written map[string]bool // on every path to the statement at hand
	seen    map[string]bool
	found   []*lang.Expr
}

// block returns the variables that block is sure to write first, and leaves f.written as it was.
func (f *inputFinder) block(block []*lang.Stmt) map[string]bool {
	local := map[string]bool{}
	write := func(name string) {
		if !f.written[name] {
			f.written[name] = true
			local[name] = true
		}
	}
	for _, s := range block {
		reads(s, f.read)
		// A loop may not run, and so is like an if with no second branch.
		first, second := f.block(s.Then), f.block(s.Else)
		for name := range first {
			if second[name] {
				write(name)
			}
		}
		write(s.Var)
	}
	for name := range local {
		delete(f.written, name)
	}
	return local
}

func (f *inputFinder) read(v *lang.Expr) {
	if !f.written[v.Name] && !f.seen[v.Name] {
		f.seen[v.Name] = true
		f.found = append(f.found, v)
	}
}
