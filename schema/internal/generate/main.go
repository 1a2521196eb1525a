// Generate writes schema.json and rows.go in each folder named on its command
// line, from that folder's tables.txt.
package main

import (
	"log"
	"os"

	"ovngo/schema/internal/declare"
)

func main() {
	log.SetFlags(0)
	for _, dir := range os.Args[1:] {
		files, err := declare.Generate(dir)
		if err != nil {
			log.Fatal(err)
		}
		for path, content := range files {
			if err := os.WriteFile(path, content, 0o644); err != nil {
				log.Fatal(err)
			}
		}
	}
}
