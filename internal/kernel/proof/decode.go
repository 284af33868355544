package proof

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/surely/surely/internal/kernel/lang"
)

// Limits on a certificate.
const (
	MaxSize      = 8 << 20     // bytes
	MaxNesting   = 4000        // levels of JSON
	MaxValues    = 500_000     // JSON values
	MaxWork      = 4_000_000   // units of a rational.Meter
	MaxTableWork = 100_000_000 // further units for running the states of tables
)

// Limits that keep the path in an error readable.
const (
	shownSteps  = 40 // of a path
	maxPlainKey = 39 // characters of a key that is written without quotes
)

// Decode reads a document strictly: a key must be known, spelt exactly and given once. A JSON
// number stands for the text that it is written as. Its error is a [*FormatError].
func Decode(data []byte) (*Document, error) {
	if len(data) > MaxSize {
		cause := fmt.Errorf("over the limit: the file is larger than %d bytes", MaxSize)
		return nil, &FormatError{"$", cause}
	}
	text := lang.Decode(data)
	if strings.TrimSpace(text) == "" {
		return nil, &FormatError{"$", errors.New("the file is empty")}
	}
	doc := &Document{}
	d := decoder{Decoder: json.NewDecoder(strings.NewReader(text))}
	d.UseNumber()
	err := d.value(reflect.ValueOf(doc).Elem())
	if err == nil {
		if _, more := d.Token(); !errors.Is(more, io.EOF) {
			err = errors.New("there is more data after the certificate")
		}
	}
	// A later version may have keys that this one lacks, so the version is the better complaint.
	if doc.Format != Format && doc.Format != FirstFormat && (err == nil || doc.Format != "") {
		return nil, &FormatError{"$.format", fmt.Errorf(
			"unknown format version %.40q; this checker reads %q and %q",
			doc.Format, FirstFormat, Format)}
	}
	if doc.Format == FirstFormat && d.newer != "" {
		return nil, &FormatError{d.newer, errNewer}
	}
	if err != nil {
		line := 1 + strings.Count(text[:d.InputOffset()], "\n")
		return nil, &FormatError{d.where(), fmt.Errorf("%w (line %d)", err, line)}
	}
	return doc, nil
}

type decoder struct {
	*json.Decoder
	path   []string // to the value being read
	values int
	newer  string // the path of a key that the first version lacks
}

var errNewer = errors.New("this needs the format " + Format)

func (d *decoder) where() string {
	return "$" + strings.Join(d.path[:min(len(d.path), shownSteps)], "")
}

// member returns the step of a JSON path that selects key.
func member(key string) string {
	plain := strings.Trim(key, "abcdefghijklmnopqrstuvwxyz0123456789") == ""
	if plain && key != "" && len(key) <= maxPlainKey {
		return "." + key
	}
	return fmt.Sprintf("[%.80q]", key)
}

func (d *decoder) token() (json.Token, error) {
	token, err := d.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("the text ends too early")
	}
	return token, err
}

func (d *decoder) value(v reflect.Value) error {
	d.values++
	if len(d.path) > MaxNesting || d.values > MaxValues {
		return fmt.Errorf("over the limit: more than %d levels or %d values", MaxNesting, MaxValues)
	}
	token, err := d.token()
	if err != nil {
		return err
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	number, isNumber := token.(json.Number)
	switch v.Kind() {
	case reflect.String:
		text, _ := token.(string)
		v.SetString(text + string(number))
		if v.Len() == 0 {
			return errors.New("expected a string that is not empty")
		}
	case reflect.Int:
		n, err := strconv.ParseInt(string(number), 10, 32)
		if !isNumber || err != nil || n < 0 {
			return errors.New("expected a whole number from 0 to 2147483647")
		}
		v.SetInt(n)
	case reflect.Slice:
		if token != json.Delim('[') {
			return errors.New("expected an array")
		}
		return d.array(v)
	default:
		if token != json.Delim('{') {
			return errors.New("expected an object")
		}
		return d.object(v)
	}
	return nil
}

// child reads a value one step down. After an error the path is left pointing at it.
func (d *decoder) child(step string, v reflect.Value) error {
	d.path = append(d.path, step)
	err := d.value(v)
	if err == nil {
		d.path = d.path[:len(d.path)-1]
	}
	return err
}

func (d *decoder) array(v reflect.Value) error {
	v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	for d.More() {
		v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
		if err := d.child("["+strconv.Itoa(v.Len()-1)+"]", v.Index(v.Len()-1)); err != nil {
			return err
		}
	}
	_, err := d.token()
	return err
}

func (d *decoder) object(v reflect.Value) error {
	seen := map[string]bool{}
	isMap := v.Kind() == reflect.Map
	if isMap {
		v.Set(reflect.MakeMap(v.Type()))
	}
	for d.More() {
		token, err := d.token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		slot := d.slotFor(v, key)
		if seen[key] || !slot.IsValid() {
			d.path = append(d.path, member(key))
			if seen[key] {
				return errors.New("duplicate key")
			}
			return errors.New("unknown key")
		}
		seen[key] = true
		if err := d.child(member(key), slot); err != nil {
			return err
		}
		if isMap {
			v.SetMapIndex(reflect.ValueOf(key), slot)
		}
	}
	_, err := d.token()
	return err
}

// slotFor returns where to read the value of key: a new element for a map, or a struct's field.
// For a key that the struct lacks it is not valid.
func (d *decoder) slotFor(v reflect.Value, key string) reflect.Value {
	if v.Kind() == reflect.Map {
		return reflect.New(v.Type().Elem()).Elem()
	}
	for i := range v.NumField() {
		field := v.Type().Field(i)
		if key != jsonName(field) {
			continue
		}
		if field.Tag.Get("since") != "" {
			d.newer = d.where() + member(key)
		}
		return v.Field(i)
	}
	return reflect.Value{}
}

func jsonName(field reflect.StructField) string {
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return name
}
