// Synth proves or refutes that a probabilistic program terminates, and writes a certificate.
package main

import (
	"os"

	"github.com/surely/surely/internal/command/synthcmd"
)

func main() { os.Exit(synthcmd.Main()) }
