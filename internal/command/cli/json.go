package cli

import (
	"bytes"
	"encoding/json"
	"io"
)

// PrintJSON writes value on one line.
func PrintJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// JSONList writes one JSON object piece by piece, so that memory does not grow with it: first
// an array, with an item on each line, and then the fields that sum it up.
type JSONList struct {
	w       io.Writer
	opening string // of the object and the array, until it has been written
}

// NewJSONList returns a list whose array has the given key. It writes nothing yet.
func NewJSONList(w io.Writer, key string) *JSONList { return &JSONList{w, `{"` + key + `":[`} }

// AddJSON adds an item to the array.
func AddJSON[T any](l *JSONList, item T) error {
	line := bytes.NewBufferString(",\n")
	if l.opening != "" {
		line, l.opening = bytes.NewBufferString(l.opening+"\n"), ""
	}
	if err := PrintJSON(line, item); err != nil {
		return err
	}
	_, err := l.w.Write(bytes.TrimSuffix(line.Bytes(), []byte("\n")))
	return err
}

// EndJSON ends the array, and the object with the fields of summary, a struct that has some.
func EndJSON[T any](l *JSONList, summary T) error {
	var fields bytes.Buffer
	if err := PrintJSON(&fields, summary); err != nil {
		return err
	}
	_, err := io.WriteString(l.w, l.opening+"\n],"+fields.String()[len("{"):])
	return err
}
