package synthcmd

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/surely/surely/corpus"
	"github.com/surely/surely/internal/cleanup"
	"github.com/surely/surely/internal/command/fileio"
	"github.com/surely/surely/internal/kernel/lang"
)

// junit writes results as JUnit XML. The totals come first there, so the cases wait in a
// temporary file. A nil *junit does nothing.
type junit struct {
	name  string
	spool *os.File
	cases *bufio.Writer
	// forget takes the spool off the list of what a signal must clean up.
	forget func()
}

type junitCase struct {
	XMLName   xml.Name      `xml:"testcase"`
	Classname string        `xml:"classname,attr"`
	Name      string        `xml:"name,attr"`
	File      string        `xml:"file,attr"`
	Time      string        `xml:"time,attr"`
	Failure   *junitProblem `xml:"failure"`
	Error     *junitProblem `xml:"error"`
	Skipped   *junitProblem `xml:"skipped"`
	Output    string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Type    corpus.Outcome `xml:"type,attr,omitempty"`
	Message string         `xml:"message,attr"`
	Text    string         `xml:",chardata"`
}

// checkJUnitPath refuses to replace a file that is not XML, such as a program or the table.
func checkJUnitPath(target string) error {
	if err := fileio.CheckOutput(target, ""); err != nil {
		return err
	}
	if info, err := os.Stat(target); err != nil || !info.Mode().IsRegular() || info.Size() == 0 || strings.EqualFold(filepath.Ext(target), ".xml") {
		return nil
	}
	file, err := os.Open(target)
	if err != nil {
		return err
	}
	first, err := bufio.NewReader(file).ReadByte()
	if err == nil && first != '<' {
		err = fmt.Errorf("cannot write %s: it exists and is not XML; choose another name", target)
	}
	return errors.Join(err, file.Close())
}

func newJUnit(dir string) (j *junit, err error) {
	j = &junit{name: lang.Printable(filepath.ToSlash(filepath.Clean(dir)))}
	j.forget, err = cleanup.Guard(func() (undo func(), err error) {
		j.spool, err = os.CreateTemp("", "surely-junit-")
		return j.removeSpool, err
	})
	if err != nil {
		return nil, fmt.Errorf("--junit needs a temporary file: %w", err)
	}
	// Where an open file can do without a name, not even a kill leaves it behind.
	_ = os.Remove(j.spool.Name())
	j.cases = bufio.NewWriter(j.spool)
	return j, nil
}

// junitTime writes seconds with three decimals, the most that Jenkins' xUnit schema takes.
func junitTime(seconds float64) string { return fmt.Sprintf("%.3f", seconds) }

func (j *junit) add(r corpus.Result) error {
	if j == nil {
		return nil
	}
	file, found := path.Join(j.name, lang.Printable(r.File)), finding(r)
	if r.TimedOut {
		found += ", out of time"
	}
	c := junitCase{Classname: path.Dir(file), Name: path.Base(file), File: file, Time: junitTime(r.Seconds)}
	var output []string
	switch r.Outcome {
	case corpus.Wrong, corpus.NoLongerSolved:
		c.Failure = &junitProblem{
			Type:    r.Outcome,
			Message: fmt.Sprintf("%s: %s; expected %s", r.Outcome, found, r.Expected),
			Text:    fmt.Sprintf("%s: %s\nexpected: %s\nfound: %s", file, r.Outcome, r.Expected, found),
		}
	case corpus.Unread, corpus.Failed:
		first, _, _ := strings.Cut(r.Error, "\n")
		c.Error = &junitProblem{r.Outcome, first, r.Error}
	case corpus.Unknown:
		c.Skipped = &junitProblem{Message: found}
	case corpus.Solved, corpus.NewlySolved:
		output = append(output, fmt.Sprintf("%s: %s", r.Outcome, found))
	}
	for _, warning := range r.Warnings {
		output = append(output, "warning: "+lang.Printable(warning))
	}
	c.Output = strings.Join(output, "\n")
	text, err := xml.Marshal(c)
	if err == nil {
		_, err = fmt.Fprintf(j.cases, "    %s\n", text)
	}
	return err
}

func (j *junit) write(target string, t totals) error {
	if j == nil {
		return nil
	}
	var name bytes.Buffer
	if err := errors.Join(j.cases.Flush(), xml.EscapeText(&name, []byte(j.name))); err != nil {
		return err
	}
	if _, err := j.spool.Seek(0, io.SeekStart); err != nil {
		return err
	}
	counts := fmt.Sprintf(`tests="%d" failures="%d" errors="%d" time="%s"`,
		t.Files, t.Wrong+t.NoLongerSolved, t.Unread+t.Failed, junitTime(t.Seconds))
	head := fmt.Sprintf("%s<testsuites %s>\n  <testsuite name=\"%s\" %s skipped=\"%d\">\n", xml.Header, counts, name.Bytes(), counts, t.Unknown)
	return fileio.Copy(target, io.MultiReader(strings.NewReader(head), j.spool, strings.NewReader("  </testsuite>\n</testsuites>\n")))
}

// discard removes the temporary file.
func (j *junit) discard() {
	if j != nil {
		j.removeSpool()
		j.forget()
	}
}

func (j *junit) removeSpool() {
	_, _ = j.spool.Close(), os.Remove(j.spool.Name()) // nothing depends on it any more
}
