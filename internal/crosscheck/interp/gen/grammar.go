package gen

var expressions = grammar{
	"var":      Vars(),
	"const":    {"1", "0", "2", "(-1)", "3", "(-2)", "5"},
	"divisor":  {"2", "3", "(-2)", "(-3)", "(abs(<var>) + 1)"},
	"relation": {">=", "<", "=", "!=", "<=", ">"},
	"atom":     {"<var>", "<const>", "<var>"},
	"expr": {
		"<atom>", "(<expr> + <expr>)", "(<expr> - <atom>)", "(<atom> * <expr>)", "<atom>", "(-<expr>)",
		"abs(<expr>)", "min(<expr>, <atom>)", "max(<atom>, <expr>)", "[<cond>]",
		"(<expr> mod <divisor>)", "floor(<expr> / <divisor>)", "floor(0.5 * <expr> + <atom> / 3)",
		"floor(sqrt(abs(<expr>)))", "<atom>^2", "<atom>^0", "<const>^(<var> mod 3)", "floor(<atom> * 2^-1)",
	},
	"cond": {
		"<var> <relation> <atom>", "<expr> <relation> <expr>", "<var> <relation> <const>", "not (<cond>)",
		"(<cond> and <cond>)", "(<cond> or <cond>)", "(x = 0 or 6 / x <relation> <atom>)", "true", "false",
	},
}

var bodies = expressions.and(grammar{
	"body":   {"<stmt>", "<stmt>; <stmt>", "<stmt>; <stmt>; <stmt>"},
	"block":  {"<stmt>", "<stmt>; <stmt>"},
	"choice": {"prob(<chance>)", "<cond>", "*"},
	"chance": {"1/2", "1/3", "0.9", "1 / (<var>^2 + 1)", "0", "1"},
	"stmt": {
		"<var> := <expr>", "<var> ~ <draw>", "if <choice> then <block> else <block> fi",
		"if <choice> then <block> fi", "skip",
	},
	"draw": {
		"discrete(-1: 1/2, 1: 1/2)", "bernoulli(<chance>)", "discrete(<expr>: 1/4, <atom>: 3/4, 7: 0)",
		"uniform_int(-1, 2)", "uniform_int(x, x + (y mod 3))", "binomial(3, <chance>)",
		"binomial(<var> mod 3, 1/3)", "hypergeometric(5, 2, 3)", "hypergeometric(4, 3, <var> mod 5)",
		"discrete(0: 1 / (x^2 + 2), <atom>: 1 - 1 / (x^2 + 2))",
	},
})

var finite = grammar{
	"var":    {"x", "y"},
	"start":  {"2", "1", "3", "0", "4"},
	"chance": {"1/2", "1/3", "3/4", "1 / (abs(x) + 1)", "0", "1"},
	"choice": {"prob(<chance>)", "<guard>"},
	"program": {
		"<loop>", "while <guard> do <step>; <loop> od", "<loop>; <loop>", "<step>; <loop>",
		"if <choice> then <loop> else <loop> fi", "while <guard> do if <choice> then <loop> fi; <step> od",
	},
	"loop": {
		"while x > 0 and x < 5 do <move> od", "while <guard> do <step> od", "while <guard> do <step>; <step> od",
		"while <guard> do <move>; <step> od",
	},
	"guard": {
		"x > 0 and x < 5", "<var> >= 1", "x != y", "<var> != <start>", "x + y < 5", "x > 0 or y > 0",
		"x * y > 1", "<var> mod 2 = 0", "z = 0",
	},
	"move": {
		"z ~ discrete(-1: 1/2, 1: 1/2); x := min(max(x + z, 0), 5)",
		"if <choice> then x := max(x - 1, 0) else x := min(x + 1, 5) fi",
		"z ~ bernoulli(<chance>); if <choice> then x := max(x - z, 0) else x := max(x + z - 1, 0) fi",
		"if <choice> then x := max(x - 1, 0) fi",
	},
	"step": {
		"x := max(x - 1, 0)", "if <choice> then <step> else <step> fi", "y := max(y - 1, 0)", "<move>",
		"<var> ~ uniform_int(0, 3)", "<var> := (<var> + <start>) mod 5", "y := min(y + 1, 4)",
		"z ~ bernoulli(<chance>)", "<var> := <var>", "<var> := floor(<var> / 2)", "<var> ~ binomial(2, <chance>)",
		"<var> := <start>", "skip", "y := y - 1",
	},
}

var walks = grammar{
	"var":    {"x", "y"},
	"size":   {"1", "2", "3"},
	"chance": {"1/2", "1/3", "2/3", "9/10"},
	"choice": {"prob(<chance>)", "x > <size>", "x mod 2 = 0"},
	"program": {
		"<loop>", "x := <size>; y := 0; <loop>", "<loop>", "assume x >= 0; <loop>", "<loop>; <loop>",
	},
	"loop": {
		"while x >= 1 do <step> od", "while <guard> do <step> od", "while <guard> do <step>; <other> od",
		"while <guard> do if <choice> then <step> else <step> fi od",
	},
	"guard": {"x >= 1", "x != 0", "x > y", "x < <size>", "x > 0 and y > 0", "x > 0 or y > 0", "y > x^2", "x^2 + y^2 < 20"},
	"step": {
		"r ~ <draw>; x := x + r", "if prob(<chance>) then x := x - <size> else x := x + <size> fi",
		"r ~ <draw>; x := x - <size> * r", "r ~ <draw>; if <choice> then x := x + r else x := x - r fi",
		"r ~ <draw>; x := x + r * floor(sqrt(abs(x)))", "r ~ <draw>; x := x + r * y", "x := x - 1",
	},
	"other": {"y := y + 1", "s ~ <draw>; y := y + s", "y := y - 1", "y := 2 * y", "if <choice> then x := 0 fi"},
	"draw": {
		"discrete(-1: 1/2, 1: 1/2)", "discrete(-2: 1/3, 1: 2/3)", "discrete(-1: 2/3, 1: 1/3)",
		"discrete(-1: 1/3, 1: 2/3)", "uniform_int(-<size>, <size>)", "bernoulli(<chance>)",
	},
}

var reals = expressions.and(grammar{
	"small": {"<var> / 4", "<const>", "(<var> - <var>) / 3", "min(abs(<real>), 3)", "<var>"},
	"positive": {
		"(abs(<var>) + 1)", "2", "12", "1/6", "(4 * <var>^2 + 2)", "(abs(<real>) + 1/2)", "exp(<small>)",
	},
	"function": {"exp(<var> / 4)", "ln(<positive>)", "sqrt(<positive>)", "exp(<small>)", "sqrt(abs(<var>))"},
	"real": {
		"<function>", "(<real> + <real>)", "(<real> - <function>)", "(<atom> * <real>)",
		"(<function> * <function>)", "(<real> / <positive>)", "(<real>)^2", "max(<real>, <atom>)",
		"floor(3 * <real>)", "[<real> <relation> <atom>]", "(<real> mod 2)", "(<positive>)^(<var> mod 3)",
	},
})

var openBodies = bodies.also(grammar{
	"stmt": {"<var> := *", "assume <cond>", "<var> := *; assume <var> <relation> <atom>"},
})

var openFinite = finite.also(grammar{
	"guard": {"exp(<var>) > 2", "ln(abs(<var>) + 1) > 1", "sqrt(abs(x)) < 3/2"},
	"step": {
		"z := *; assume z >= 0 and z <= 1; x := max(x - z, 0)", "assume <guard>",
		"<var> := *; assume x >= 0 and x < 3 and y >= 0 and y < 5", "z := *",
		"tick(<start>); <move>", "tick(abs(<var>))",
	},
})
