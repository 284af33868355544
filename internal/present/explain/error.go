package explain

import (
	"errors"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

// Error returns the message of err, fit for a terminal. Only a quoted line of a program and its
// caret start new lines; a line break in a file's name or in a key does not.
func Error(err error) string {
	message := err.Error()
	if mistake, ok := errors.AsType[*lang.Error](err); ok {
		if before, last := strings.CutSuffix(message, mistake.Error()); last {
			return lang.Printable(before) + mistake.Error()
		}
	}
	return lang.Printable(message)
}
