// Importer is another module's program that checks a certificate.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/surely/surely/cert"
)

func main() {
	data, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	parsed, err := cert.Parse(data)
	if err != nil {
		log.Fatal(err)
	}
	result, err := cert.Check(parsed)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("AST:", result.AST, "PAST:", result.PAST)
}
