package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Package e2e tests a whole release, but only the kind of archive that its own platform gets.
func TestZipHoldsTheFiles(t *testing.T) {
	c := contents{"synth.exe": {[]byte("binary"), 0o755}, "docs/a.md": {[]byte("text"), 0o644}}
	data, err := zipped("root", c)
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range c {
		if got, err := fs.ReadFile(archive, "root/"+name); err != nil || !bytes.Equal(got, want.data) {
			t.Errorf("%s holds %q (%v)", name, got, err)
		}
	}
}

var (
	link     = regexp.MustCompile(`\]\(([\w./-]+\.[a-z]+|LICENSE)[#)]`)
	citation = regexp.MustCompile(`[ \x60]((?:corpus|examples|docs)/[\w./*-]*[\w*])`)
)

// has reports whether c holds a file or a folder that matches pattern.
func (c contents) has(pattern string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(c)), func(name string) bool {
		for ; name != "."; name = path.Dir(name) {
			if matches, _ := path.Match(pattern, name); matches {
				return true
			}
		}
		return false
	})
}

func TestThePagesCiteOnlyWhatTheArchiveHas(t *testing.T) {
	c, err := manual("../..")
	if err != nil {
		t.Fatal(err)
	}
	count := 0
	for page, file := range c {
		if path.Ext(page) != ".md" {
			continue
		}
		var cited []string
		for _, found := range link.FindAllSubmatch(file.data, -1) {
			cited = append(cited, path.Join(path.Dir(page), string(found[1])))
		}
		for _, found := range citation.FindAllSubmatch(file.data, -1) {
			cited = append(cited, string(found[1]))
		}
		count += len(cited)
		for _, name := range slices.DeleteFunc(cited, c.has) {
			t.Errorf("%s cites %s, which the archive lacks", page, name)
		}
	}
	if count == 0 {
		t.Error("no page cites anything")
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for _, c := range []struct{ version, platform, want string }{
		{"v1 beta", "linux/amd64", `the version "v1 beta"`},
		{"v1", "linux", "such as linux/amd64"},
		{"v1", "linux/amd64", "from the root of a checkout"},
	} {
		if err := release(t.Context(), c.version, t.TempDir(), []string{c.platform}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s for %s: got %v, want an error with %q", c.version, c.platform, err, c.want)
		}
	}
}
