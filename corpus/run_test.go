package corpus

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/search"
	claims "github.com/surely/surely/internal/search/claim"
	"github.com/surely/surely/smt"
)

// troubled is the real search, except on programs whose first variable names a misfortune.
func troubled(ctx context.Context, prog *lang.Program, o search.Options) (*search.Result, error) {
	switch prog.Variables()[0] {
	case "panics":
		panic("out of bounds")
	case "crashes":
		return nil, &smt.CrashError{Backend: "z3", Cause: "killed"}
	case "stalls":
		<-ctx.Done()
		return &search.Result{TimedOut: true}, nil
	case "defeats":
		return &search.Result{}, nil
	}
	return search.Prove(ctx, prog, o)
}

func outcomes(t *testing.T, s *Suite, o Options) (lines []string) {
	t.Helper()
	_, err := s.run(t.Context(), o, troubled, func(r Result) error {
		lines = append(lines, r.File+": "+string(r.Outcome))
		return nil
	})
	must(t, err)
	return lines
}

func TestOneFailureDoesNotStopTheRest(t *testing.T) {
	s := load(t, folder(t, map[string]string{
		tableName: "file\tast\tpast\n0\tyes\tyes\n", "1": "panics := 1", "2": countdown, "3": "crashes := 1", "4": "while", "5": spin,
	}))
	want := []string{"0: unread", "1: failed", "2: newly solved", "3: failed", "4: unread", "5: newly solved"}
	for _, jobs := range []int{1, 3} {
		if diff := cmp.Diff(want, outcomes(t, s, Options{Jobs: jobs})); diff != "" {
			t.Errorf("%d jobs: %s", jobs, diff)
		}
	}
}

func TestEachFileHasItsOwnTimeLimit(t *testing.T) {
	s := load(t, folder(t, map[string]string{"a": "stalls := 1", "b": "stalls := 2"}))
	var deadlines []time.Time
	_, err := s.run(t.Context(), Options{Jobs: 1, Timeout: 10 * time.Millisecond},
		func(ctx context.Context, prog *lang.Program, o search.Options) (*search.Result, error) {
			deadline, _ := ctx.Deadline()
			deadlines = append(deadlines, deadline)
			return troubled(ctx, prog, o)
		},
		func(r Result) error {
			if r.Outcome != Unknown || !r.TimedOut {
				t.Errorf("got %+v, want an unknown that timed out", r)
			}
			return nil
		})
	must(t, err)
	if len(deadlines) != 2 || !deadlines[1].After(deadlines[0]) {
		t.Errorf("the deadlines are %v", deadlines)
	}
}

func TestWorkersOverlapKeepTheirSolversAndReportInOrder(t *testing.T) {
	s := load(t, folder(t, map[string]string{"a": "first := 1", "b": "x := 1", "c": "x := 1", "d": "last := 1"}))
	var lock sync.Mutex
	solvers, lastBegun := map[*smt.Solver]bool{}, make(chan struct{})
	prove := func(ctx context.Context, prog *lang.Program, o search.Options) (*search.Result, error) {
		lock.Lock()
		solvers[o.Solver] = true
		lock.Unlock()
		switch prog.Variables()[0] {
		case "first":
			select {
			case <-lastBegun:
			case <-ctx.Done():
				t.Error("one file held up the others")
			}
		case "last":
			close(lastBegun)
		}
		return &search.Result{}, nil
	}
	var order string
	var done []int
	o := Options{Jobs: 2, Progress: func(n int) { done = append(done, n) }}
	_, err := s.run(t.Context(), o, prove, func(r Result) error { order += r.File; return nil })
	must(t, err)
	if order != "abcd" || len(solvers) != 2 || !slices.Equal(done, []int{1, 2, 3, 4}) {
		t.Errorf("order %q, %d solvers, progress %v", order, len(solvers), done)
	}
}

func TestCancellationIsNotAResult(t *testing.T) {
	s := load(t, folder(t, map[string]string{"a": "defeats := 1", "b": "stalls := 1", "c": countdown}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reported := 0
	_, err := s.run(ctx, Options{Jobs: 1}, troubled, func(Result) error { reported++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || reported != 1 {
		t.Errorf("got %v after %d results", err, reported)
	}
}

func TestUpdateKeepsTrueLabelsAndOtherColumns(t *testing.T) {
	dir := folder(t, map[string]string{
		tableName: inUTF16("Our suite\r\nNote;past;file;ast\r\n" +
			"kept;YES;same;yes\r\nfaster now;(yes);gained;-\r\n\"a;b\";no;lost;yes\r\nmistaken;no;wrong;no\r\n;(no);open;(no)\r\n;no;gone;no\r\n"),
		"same": countdown, "gained": countdown, "lost": "defeats := 1", "wrong": countdown, "open": "defeats := 1",
		"added": spin, "broken": "while", "claim.json": claim,
		"sub/" + tableName: "file,ast,past\r\nsame,YES,YES\r\n", "sub/same": countdown,
		"other/" + tableName: "file,ast\n", "other/deep/hard": "defeats := 1",
	})
	s := load(t, dir)
	outcomes(t, s, Options{})
	written, err := s.Update()
	must(t, err)
	if diff := cmp.Diff([]string{filepath.Join(dir, tableName), filepath.Join(dir, "other", tableName)}, written); diff != "" {
		t.Error(diff)
	}
	for name, want := range map[string]string{
		tableName: "Our suite\nNote|past|file|ast|fails\n" +
			"kept|YES|same|yes|\nfaster now|yes|gained|yes|\na;b|(no)|lost|(yes)|\nmistaken|no|wrong|no|\n|(no)|open|(no)|\n|no|gone|no|\n" +
			"|no|added|no|\n||claim.json||-\n",
		"other/" + tableName: "file|ast|past\ndeep/hard|-|-\n",
	} {
		got, err := os.ReadFile(filepath.Join(dir, name))
		must(t, err)
		if diff := cmp.Diff(want, strings.ReplaceAll(string(got), "\t", "|")); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}

	again := load(t, dir)
	want := []string{
		"added: solved", "broken: unread", "claim.json: solved", "gained: solved", "gone: unread", "lost: unknown",
		"open: unknown", "other/deep/hard: unknown", "same: solved", "sub/same: solved", "wrong: wrong",
	}
	if diff := cmp.Diff(want, outcomes(t, again, Options{})); diff != "" {
		t.Error(diff)
	}
	if written, err := again.Update(); err != nil || written != nil {
		t.Errorf("a second update wrote %v (%v)", written, err)
	}
}

func TestListedCertificatesAreCheckedAsTheyStand(t *testing.T) {
	done, err := claims.Complete(t.Context(), []byte(claim))
	must(t, err)
	valid := string(done.Certificate)
	s := load(t, folder(t, map[string]string{
		tableName: "file\tast\tpast\tfails\nright.json\tyes\t-\t-\nmore.json\t(yes)\nless.json\tyes\tno\nwrong.json\tno\n" +
			"forged.json\t(yes)\ncut.json\tyes\nbare.json\tyes\ngone.json\tyes\n",
		"right.json": valid, "more.json": valid, "less.json": valid, "wrong.json": valid, "unlisted.json": valid,
		"forged.json": strings.Replace(valid, "x + r", "x + r + 1", 1), "cut.json": valid[:len(valid)/2], "bare.json": claim,
	}))
	want := []string{
		"bare.json: unread", "cut.json: unread", "forged.json: unread", "gone.json: unread",
		"less.json: no longer solved", "more.json: newly solved", "right.json: solved", "wrong.json: wrong",
	}
	if diff := cmp.Diff(want, outcomes(t, s, Options{})); diff != "" {
		t.Error(diff)
	}
}

// BenchmarkGrowth runs a corpus and one ten times as large. It reports the ratios of their times
// and of the largest live heap that a collection finds during each.
func BenchmarkGrowth(b *testing.B) {
	const size = 200
	measure := func(n int) (seconds, heap float64) {
		files := map[string]string{}
		for i := range n {
			files[fmt.Sprintf("%d.prob", i)] = fmt.Sprintf("while x >= %d do r ~ discrete(-1: 1/2, 1: 1/2); x := x + r od", i%size)
		}
		dir, live := folder(b, files), []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		runtime.GC()
		began := time.Now()
		_, err := load(b, dir).Run(b.Context(), Options{}, func(r Result) error {
			if r.Outcome != Solved {
				return fmt.Errorf("%s is %s", r.File, r.Outcome)
			}
			metrics.Read(live)
			heap = max(heap, float64(live[0].Value.Uint64()))
			return nil
		})
		must(b, err)
		return time.Since(began).Seconds(), heap
	}
	for b.Loop() {
		seconds, heap := measure(size)
		seconds10, heap10 := measure(10 * size)
		b.ReportMetric(seconds10/seconds, "time-10x/1x")
		b.ReportMetric(heap10/heap, "heap-10x/1x")
		b.ReportMetric(heap10/1e6, "heap-MB-10x")
	}
}
