// Release builds static archives of synth and check, and a file of their checksums. Run it from
// the root of a checkout; docs/install.md describes the archives.
//
//	go run ./tools/release [-version v1.2.3] [-o dist] [OS/ARCH...]
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/surely/surely/internal/command/fileio"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

func main() {
	version := flag.String("version", "", "the `version` to build in (default: from git describe)")
	dist := flag.String("o", "dist", "the `folder` for the archives")
	flag.Parse()
	if flag.NArg() > 0 {
		platforms = flag.Args()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := release(ctx, *version, *dist, platforms)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(ctx context.Context, version, dist string, platforms []string) error {
	if version == "" {
		described, err := output(exec.CommandContext(ctx, "git", "describe", "--tags", "--always", "--dirty"))
		if err != nil {
			return fmt.Errorf("name a version with -version, since git knows none: %w", err)
		}
		version = strings.TrimSpace(string(described))
	}
	if !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(version) {
		return fmt.Errorf("the version %q cannot be part of a file name; write one such as v1.2.3", version)
	}
	if slices.ContainsFunc(platforms, func(p string) bool { return !regexp.MustCompile(`^\w+/\w+$`).MatchString(p) }) {
		return errors.New("after the flags come only platforms, such as linux/amd64")
	}
	scratch, err := os.MkdirTemp("", "surely-release-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	b := builder{version, scratch}
	common, err := b.common(ctx)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dist, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		name, data, err := b.archive(ctx, platform, common)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		if err := fileio.Write(filepath.Join(dist, name), data); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(dist, name))
	}
	return fileio.Write(filepath.Join(dist, "SHA256SUMS"), sums)
}

// output runs cmd, and returns what it prints. Its error holds the command's own message.
func output(cmd *exec.Cmd) ([]byte, error) {
	out, err := cmd.Output()
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s %s: %w: %s", cmd.Args[0], cmd.Args[1], err, bytes.TrimSpace(failed.Stderr))
	}
	return out, err
}
