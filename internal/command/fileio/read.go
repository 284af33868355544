// Package fileio reads files of bounded size, and writes files whole or not at all.
package fileio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Std is the path that stands for standard input or standard output.
const Std = "-"

// MaxProgram is the size in bytes of the largest program file. It leaves room for the longest
// text that the parser takes, in UTF-16 and with CRLF.
const MaxProgram = 4 << 20

// ErrFolder is wrapped by the error for a folder in the place of a file.
var ErrFolder = errors.New("this is a folder, not a file")

// Name returns what messages call the input at path.
func Name(path string) string {
	if path == Std {
		return "<stdin>"
	}
	return path
}

// Read returns the contents of a file of at most limit bytes. Its error starts with the [Name].
func Read(ctx context.Context, path string, limit int) ([]byte, error) {
	if path != Std {
		switch info, err := os.Stat(path); {
		case err != nil:
			return nil, about(path, err)
		case info.IsDir():
			return nil, about(path, ErrFolder)
		case info.Mode().IsRegular():
			return read(path, int(min(info.Size(), int64(limit))), limit)
		}
	}
	// A pipe or a terminal can block for ever, and must not outlast ctx.
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = read(path, 0, limit)
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, about(Name(path), ctx.Err())
	}
}

func read(path string, size, limit int) ([]byte, error) {
	file := os.Stdin
	if path != Std {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, about(path, err)
		}
		defer func() { _ = file.Close() }() // nothing was written
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, int64(limit)+1)); err != nil {
		return nil, about(Name(path), err)
	}
	if data.Len() > limit {
		return nil, fmt.Errorf("%s: over the limit: the file is larger than %d bytes", Name(path), limit)
	}
	return data.Bytes(), nil
}

// about names the user's path in err, in place of a system call and a temporary file.
func about(path string, err error) error {
	if call, ok := errors.AsType[*fs.PathError](err); ok {
		err = call.Err
	} else if call, ok := errors.AsType[*os.LinkError](err); ok {
		err = call.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
