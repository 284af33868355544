package cli

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surely/surely/internal/kernel/lang"
	"github.com/surely/surely/internal/present/explain"
	"github.com/surely/surely/internal/reader/dialect"
	"github.com/surely/surely/internal/reader/input"
	"github.com/surely/surely/rational"
)

// choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return "NAME" }

func (c choice) Set(text string) error {
	if text = strings.ToLower(text); !slices.Contains(c.words, text) {
		return errors.New("choose one of " + strings.Join(c.words, ", "))
	}
	*c.value = text
	return nil
}

// ChoiceFlag adds a flag that takes one of words, which the help lists and the shell completes.
func ChoiceFlag(cmd *cobra.Command, value *string, name string, words []string, usage string) {
	cmd.Flags().Var(choice{value, words}, name, usage+": "+strings.Join(words, ", "))
	if err := cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)); err != nil {
		panic(err) // the flag was added twice
	}
}

// LangFlag adds --lang.
func LangFlag(cmd *cobra.Command, language *string) {
	ChoiceFlag(cmd, language, "lang", dialect.Names, "read programs in this language, whatever they look like")
}

// JSONFlag adds --json.
func JSONFlag(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print one JSON object")
}

// Start is the flag --at: values of inputs, as in "x=10,p=1/2". It may be repeated.
type Start map[string]rational.Q

// StartFlag adds --at.
func StartFlag(cmd *cobra.Command, start *Start, usage string) {
	cmd.Flags().Var(start, "at", usage+", as in x=10,p=1/2")
}

func (s *Start) String() string { return explain.State(*s) }

// Type names the value in the help.
func (s *Start) Type() string { return "VALUES" }

// Set reads the flag.
func (s *Start) Set(text string) error {
	if *s == nil {
		*s = Start{}
	}
	for part := range strings.SplitSeq(strings.ReplaceAll(text, "−", "-"), ",") {
		name, written, found := strings.Cut(part, "=")
		if name = strings.TrimSpace(name); !found || name == "" {
			return fmt.Errorf("%.40q is not of the form name=value", part)
		}
		value, err := rational.Parse(strings.TrimSpace(written))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if _, twice := (*s)[name]; twice {
			return fmt.Errorf("%s has two values", name)
		}
		(*s)[name] = value
	}
	return nil
}

// Admit refuses a variable that is not an input of prog, since its value would be ignored.
func (s *Start) Admit(prog *lang.Program) error {
	inputs := input.Variables(prog)
	for _, name := range slices.Sorted(maps.Keys(*s)) {
		if len(inputs) == 0 {
			return fmt.Errorf("--at: %.40s is not an input: the program has none", name)
		}
		if !slices.Contains(inputs, name) {
			return fmt.Errorf("--at: %.40s is not an input; the program's inputs are %.200s", name, strings.Join(inputs, ", "))
		}
	}
	return nil
}

// Cover demands a value for each input of prog.
func (s *Start) Cover(prog *lang.Program) error {
	missing := slices.DeleteFunc(input.Variables(prog), func(name string) bool { _, given := (*s)[name]; return given })
	if len(missing) > 0 {
		return fmt.Errorf("every input needs a value, as in --at %.200s=10", strings.Join(missing, "=10,"))
	}
	return nil
}

// Big returns the values in the form that package cert takes.
func (s *Start) Big() map[string]*big.Rat {
	values := map[string]*big.Rat{}
	for name, value := range *s {
		values[name] = value.Big()
	}
	return values
}
