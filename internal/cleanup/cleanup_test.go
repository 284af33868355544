package cleanup

import (
	"errors"
	"testing"
)

func TestFinishUndoesOnlyWhatIsStillGuarded(t *testing.T) {
	undone := make(chan string, 3)
	guard := func(name string, failure error) (func(), error) {
		return Guard(func() (func(), error) { return func() { undone <- name }, failure })
	}
	forget, err := guard("done", nil)
	if err != nil {
		t.Fatal(err)
	}
	forget()
	if _, err := guard("never made", errors.ErrUnsupported); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
	if _, err := guard("open", nil); err != nil {
		t.Fatal(err)
	}
	Finish()
	defer lock.Unlock() // the process goes on
	clear(pending)
	if len(undone) != 1 || <-undone != "open" {
		t.Error("something other than the open guard was undone")
	}
}
