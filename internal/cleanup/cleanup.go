// Package cleanup keeps what must be undone if the process ends without running its deferred
// calls, as it does when a signal finds it in the middle of long work.
package cleanup

import "sync"

var (
	lock    sync.Mutex
	pending = map[*func()]bool{}
)

// Guard calls create, and keeps the function that it returns until forget is called. Nothing that
// create makes can slip past [Finish].
func Guard(create func() (undo func(), err error)) (forget func(), err error) {
	lock.Lock()
	defer lock.Unlock()
	undo, err := create()
	if err != nil {
		return nil, err
	}
	pending[&undo] = true
	return func() {
		lock.Lock()
		defer lock.Unlock()
		delete(pending, &undo)
	}, nil
}

// Finish undoes all that is guarded. The process must end next: any later call of this package
// blocks for ever.
func Finish() {
	lock.Lock()
	var all sync.WaitGroup
	for undo := range pending {
		all.Go(*undo)
	}
	all.Wait()
}
