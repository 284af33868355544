package cli

import "runtime/debug"

// version is set by a release build:
//
//	go build -ldflags "-X github.com/surely/surely/internal/command/cli.version=v1.2.3" ./cmd/...
var version string

// Version returns the version that the linker set, or else the one that the go command recorded.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
