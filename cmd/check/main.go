// Check validates certificates of termination and non-termination, with no solver.
package main

import (
	"os"

	"github.com/surely/surely/internal/command/checkcmd"
)

func main() { os.Exit(checkcmd.Main()) }
