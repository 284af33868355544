package fileio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/surely/surely/internal/cleanup"
)

// Write replaces the file at path with data. A reader sees the old contents or the new, and a
// failure leaves the old. A link is followed, permissions are kept, and a device or a pipe is
// written in place. It does not wait for the disk, which would take longer than most proofs.
func Write(path string, data []byte) error { return Copy(path, bytes.NewReader(data)) }

// Copy is [Write] with the contents of a reader.
func Copy(path string, data io.Reader) error {
	if err := write(path, data); err != nil {
		return fmt.Errorf("cannot write %w", about(path, err))
	}
	return nil
}

func write(path string, data io.Reader) error {
	if IsStdout(path) {
		_, err := io.Copy(os.Stdout, data)
		return err
	}
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case !old.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return fill(file, data)
	default:
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	temporary := filepath.Join(filepath.Dir(path), ".surely-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
	var file *os.File
	forget, err := cleanup.Guard(func() (undo func(), err error) {
		file, err = os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		return func() { _, _ = file.Close(), os.Remove(temporary) }, err
	})
	if err != nil {
		return err
	}
	defer forget()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err = fill(file, data); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return err
}

func fill(file *os.File, data io.Reader) error {
	_, err := io.Copy(file, data)
	return cmp.Or(err, file.Close())
}

// IsStdout reports whether path is [Std], or another name for the file or pipe behind standard output.
func IsStdout(path string) bool {
	if path == Std {
		return true
	}
	info, err := os.Stat(path)
	if err != nil || info.Mode()&fs.ModeDevice != 0 {
		return false
	}
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(info, stdout)
}

// CheckOutput finds, before any work is done, the usual reasons not to write to path: it is a
// folder, its folder is missing, or it is the input.
func CheckOutput(path, input string) error {
	if path == Std {
		return nil
	}
	target, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err = os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
			err = errors.New("its folder does not exist")
		}
	case err != nil:
	case target.IsDir():
		err = ErrFolder
	case target.Mode().IsRegular() && isInput(target, input):
		err = errors.New("it is the input; choose another name")
	}
	if err != nil {
		return fmt.Errorf("cannot write %w", about(path, err))
	}
	return nil
}

func isInput(target fs.FileInfo, input string) bool {
	source, err := os.Stat(input)
	if input == Std {
		source, err = os.Stdin.Stat()
	}
	return err == nil && os.SameFile(target, source)
}
