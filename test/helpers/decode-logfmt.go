// Prints each line of logfmt on standard input as a JSON array of [key, value] pairs.
package main

import (
	"encoding/json"
	"log"
	"os"

	"github.com/go-logfmt/logfmt"
)

func main() {
	in, out := logfmt.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for in.ScanRecord() {
		var pairs [][2]string
		for in.ScanKeyval() {
			pairs = append(pairs, [2]string{string(in.Key()), string(in.Value())})
		}
		out.Encode(pairs)
	}
	if in.Err() != nil {
		log.Fatal(in.Err())
	}
}
