package main

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const module = "github.com/surely/surely"

var commands = []string{"synth", "check"}

// completions gives the name under which each shell looks for the script of a command.
var completions = map[string]string{"bash": "%s", "zsh": "_%s", "fish": "%s.fish", "powershell": "%s.ps1"}

// contents holds the files of an archive by their paths, with slashes.
type contents map[string]file

type file struct {
	data []byte
	mode fs.FileMode
}

// copy adds a file or a folder of dir under prefix, without Go source and hidden files.
func (c contents) copy(prefix, dir, name string) error {
	from := os.DirFS(dir)
	return fs.WalkDir(from, name, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || path.Ext(name) == ".go" || strings.Contains(name, "/.") {
			return err
		}
		data, err := fs.ReadFile(from, name)
		c[path.Join(prefix, name)] = file{data, 0o644}
		return err
	})
}

// manual returns the pages of the checkout at root, with the programs and certificates they cite.
func manual(root string) (contents, error) {
	c := contents{}
	names := []string{"LICENSE", "README.md", "CHANGELOG.md", "docs", "examples", "corpus"}
	for _, name := range names {
		if err := c.copy("", root, name); err != nil {
			return nil, err
		}
	}
	return c, nil
}

type builder struct{ version, scratch string }

// common returns the files that are the same on all platforms.
func (b builder) common(ctx context.Context) (contents, error) {
	c, err := manual(".")
	if err != nil {
		return nil, fmt.Errorf("%w (run this from the root of a checkout)", err)
	}
	host, err := b.compile(ctx, runtime.GOOS, runtime.GOARCH)
	if err != nil {
		return nil, err
	}
	for _, command := range commands {
		for shell, name := range completions {
			script, err := output(exec.CommandContext(ctx, filepath.Join(host, command), "completion", shell))
			if err != nil {
				return nil, err
			}
			c[path.Join("completions", shell, fmt.Sprintf(name, command))] = file{script, 0o644}
		}
	}
	return c, nil
}

// archive returns the name and the bytes of the archive for a platform.
func (b builder) archive(ctx context.Context, platform string, common contents) (name string, data []byte, err error) {
	goos, goarch, _ := strings.Cut(platform, "/")
	pack, extension, suffix := tarball, ".tar.gz", ""
	if goos == "windows" {
		pack, extension, suffix = zipped, ".zip", ".exe"
	}
	dir, err := b.compile(ctx, goos, goarch)
	if err != nil {
		return "", nil, err
	}
	c := maps.Clone(common)
	for _, command := range commands {
		binary, err := os.ReadFile(filepath.Join(dir, command+suffix))
		if err != nil {
			return "", nil, err
		}
		c[command+suffix] = file{binary, 0o755}
	}
	if err := c.addLicences(ctx, goos, goarch); err != nil {
		return "", nil, err
	}
	root := strings.Join([]string{"surely", b.version, goos, goarch}, "_")
	data, err = pack(root, c)
	return root + extension, data, err
}

// compile builds the commands, and returns their folder.
func (b builder) compile(ctx context.Context, goos, goarch string) (string, error) {
	dir := filepath.Join(b.scratch, goos+"_"+goarch) + string(filepath.Separator)
	_, err := goFor(ctx, goos, goarch, "build", "-trimpath", "-buildvcs=false",
		"-ldflags", "-s -w -X "+module+"/internal/command/cli.version="+b.version, "-o", dir, "./cmd/...")
	return dir, err
}

func goFor(ctx context.Context, goos, goarch string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	out, err := output(cmd)
	return strings.TrimSpace(string(out)), err
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|third_party_licenses)`)

// addLicences adds those of Go and of each module that is linked in.
func (c contents) addLicences(ctx context.Context, goos, goarch string) error {
	const format = "{{if .Standard}}go {{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Dir}}{{end}}"
	listed, err := goFor(ctx, goos, goarch, "list", "-deps", "-f", format, "./cmd/...")
	if err != nil {
		return err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(listed, "\n"))) {
		name, dir, _ := strings.Cut(line, " ")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return err
		}
		entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return !licenceName.MatchString(e.Name()) })
		if len(entries) == 0 {
			return fmt.Errorf("%s is linked in, but there is no licence in %s", name, dir)
		}
		for _, entry := range entries {
			if err := c.copy(path.Join("licences", name), dir, entry.Name()); err != nil {
				return err
			}
		}
	}
	return nil
}
