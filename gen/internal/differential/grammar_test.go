package differential

import "strings"

// A rule is Go with holes:
//
//	$T    an expression of type T that is not constant, or another kind of rule
//	#T    the same or a constant, for the right side of an operator
//	~T    an expression that does not depend on the particle
//	@T    a variable, field or element that can be assigned
//	?T:a  a new variable, visible after the next semicolon or line end
//	$T:a  any hole can have a label, and %a repeats its text
//
// T itself stands for the type that the rule is listed under, and m for the
// receiver. Marks show what the twin turns into calls:
//
//	‹x ⊕ y›, «x ⊕= y»  floating-point arithmetic
//	⟨x ⊞ y⟩            integer arithmetic, which may overflow
//	⟦c⟧, ⟪c⟫           the condition for an index, or a division, not to panic
//
// The writer adds two more, before a name that shadows another.
const hidesVariable, hidesGlobal = "¹", "²"

var (
	asMethod = strings.NewReplacer(
		"‹", "(", "›", ")", "⊕", "+", "⊖", "-", "⊗", "*", "⊘", "/",
		"«", "", "»", "", "§", "",
		"⟨", "(", "⟩", ")", "⊞", "+", "⊟", "-", "⊠", "*",
		"⟦", "(", "⟧", ")", "⟪", "(", "⟫", ")",
		hidesVariable, "", hidesGlobal, "",
	)
	asTwin = strings.NewReplacer(
		"«", "bound.Assign(&", "»", ")", "⊕⊕", ", '+', 1",
		"⊕=", ", '+',", "⊖=", ", '-',", "⊗=", ", '*',", "⊘=", ", '/',",
		"‹", "bound.Op(", "›", ")", "⊕", ", '+',", "⊖", ", '-',", "⊗", ", '*',", "⊘", ", '/',",
		"§min", "bound.Least", "§max", "bound.Greatest",
		"⟨", "hazard.Op(", "⟩", ")", "⊞", ", '+',", "⊟", ", '-',", "⊠", ", '*',",
		"⟦", "hazard.Met.Index.Note(", "⟧", ")", "⟪", "hazard.Met.Division.Note(", "⟫", ")",
		hidesVariable, "", hidesGlobal, "",
	)
)
var (
	floats   = []string{"float64", "level"}
	integers = []string{"int", "int8", "uint8", "int32", "uint64", "count"}

	// states is in the order of Draw in the prelude.
	states = strings.Fields("float64 level int int8 uint8 int32 uint64 count bool point record angle")

	// parts gives the selectors of the struct types, and the type of each.
	parts = map[string][][2]string{
		"point": {{".Mass", "float64"}, {".At[0]", "float64"}, {".At[1]", "float64"}},
		"record": {
			{".Tiny", "int8"}, {".On", "bool"}, {".Wide", "int32"}, {".Level", "level"}, {".Bytes[0]", "uint8"},
			{".Bytes[2]", "uint8"}, {".Count", "count"},
		},
		"angle":  {{".Cos", "float64"}, {".Sin", "float64"}},
		"triple": {{"[0]", "float64"}, {"[1]", "float64"}, {"[2]", "float64"}},
	}

	// names are those that generated code is likely to want too.
	names = strings.Fields("b m i t c x y out index kernel math dist sum t2 c2 v k z len min max int float64 true nil")
)

// A distribution also needs a twin in testdata/bound.
type distribution struct{ name, fields, over string }

var distributions = []distribution{
	{"Normal", "Mu: #float64, Sigma: $positive", "float64"},
	{"Uniform", "Min: -$positive, Max: $positive", "float64"},
	{"VonMises", "Mu: $angle, Kappa: $positive", "angle"},
	{"LogNormal", "Mu: #float64, Sigma: $positive", "float64"},
	{"Exponential", "Rate: $positive", "float64"},
	{"Gamma", "Shape: $positive, Rate: $positive", "float64"},
	{"Beta", "Alpha: $positive, Beta: $positive", "float64"},
	{"StudentT", "Nu: $positive, Mu: #float64, Sigma: $positive", "float64"},
	{"Poisson", "Lambda: $positive", "int"},
	{"Binomial", "N: $int, P: $chance", "int"},
	{"Bernoulli", "P: $chance", "bool"},
	{"Categorical", "Weights: m.rows[$int&1]", "int"},
}

// fields are the leaves that do not depend on the particle.
var fields = map[string][]string{
	"float64": {
		"m.a", "m.c", "m.table[1]", "m.array[2]", "m.rows[1][0]", "m.points[0].At[1]", "m.lookup[1]",
		"m.present.Mass", "gain", "origin.At[0]", "(*m.scale)",
	},
	"level":  {"m.record.Level"},
	"int":    {"m.n", "m.n", "m.zero", "len(m.table)", "m.ints[2]"},
	"int8":   {"m.record.Tiny"},
	"uint8":  {"m.record.Bytes[1]"},
	"int32":  {"m.record.Wide"},
	"uint64": {"m.bits"},
	"count":  {"m.record.Count"},
	"bool":   {"m.record.On", "(m.missing == nil)"},
	"point":  {"m.points[1]", "(*m.present)"},
	"record": {"m.record"},
	"angle":  {"m.angle"},
	"triple": {"m.array"},
}

var constants = map[string]string{
	"float64": "0 1 2 -1 0.5 0.1 -2.5 third (7/2) math.Pi", "level": "0 1 -0.3 third high", "bool": "true false",
	"int": "0 1 2 -1 three (1<<62)", "int8": "0 1 -1 127 -128", "uint8": "0 1 three 128 255",
	"int32": "0 1 -7 (1<<31-1)", "uint64": "0 1 (1<<63) (1<<64-1)", "count": "0 2 -3 dozen",
}

var floatRules = []string{
	"‹$T ⊕ #T›", "‹$T ⊖ #T›", "‹$T ⊗ #T›", "‹$T ⊘ $T›", "‹$T ⊘ 3›", "‹1 ⊖ $T›", "‹‹$T ⊗ #T› ⊕ $T›", "‹~T ⊗ ‹$T ⊕ $T››",
	"‹$T:a ⊗ %a›", "(- $T)", "(+ $T)", "§min($T, #T)", "§max($T, #T)", "T($integer)", "T($level)", "T($float64)",
}

var integerRules = []string{
	"⟨$T ⊞ #T⟩", "⟨$T ⊞ $T⟩", "⟨$T ⊟ #T⟩", "⟨$T ⊠ #T⟩", "⟨$T ⊠ $T⟩", "($T / 3)",
	"($T % 5)", "($T / ($T | 1))", "($T % ($T | 1))", "(- $T)", "(^ $T)",
	"($T & #T)", "($T | #T)", "($T ^ #T)", "($T &^ #T)", "($T << 3)",
	"($T >> 2)", "($T << $uint8)", "($T >> ($int & 71))", "($T >> $uint64)",
	"min($T, #T)", "max($T, #T, $T)", "T($integer)", "T(whole($float64))", "T(lastBits($float64))", "quotient($T, $T)",
	"quotient[T]($T, #T)", "T(int16($T) * 300)", "T(uint32($T) >> 1)",
	"(T(1 << $uint8) + $T)", "($T << 2.0)", "($T >> three)",
}

var rules = map[string][]string{
	"float64": {
		"math.$unary($float64)", "math.$unary($float64)", "math.$unary($float64)",
		"math.$logarithm($positive)", "math.$logarithm($positive)",
		"math.$rounding($float64)", "math.$rounding(‹$float64 ⊗ 2.5›)",
		"math.$binary($float64, #float64)", "math.$binary(#float64, $float64)",
		"math.Pow($float64, $power)", "math.Pow($positive, $float64)", "$density", "$density",
		"$lookup", "$lookup", "$call", "$call",
	},
	"unary":     strings.Fields("Exp Exp Exp2 Expm1 Sin Cos Tan Tanh Sinh Cosh Atan Erf Abs"),
	"logarithm": strings.Fields("Log Log Log2 Log10 Log1p Sqrt"),
	"rounding":  strings.Fields("Floor Ceil Trunc Round"),
	"binary":    strings.Fields("Min Max Atan2 Hypot Mod Pow"),
	"power":     strings.Fields("2 2 3 -1 0.5 0 1 -0.5"),
	"order":     strings.Fields("< <= > >= == !="),
	"positive": {
		"‹math.Abs($float64) ⊕ 0.5›", "‹‹$float64:a ⊗ %a› ⊕ 1›", "math.Abs($float64)", "math.Abs(~float64)", "1.5",
		"$float64",
	},
	"chance": {"‹1 ⊘ ‹1 ⊕ math.Abs($float64)››", "‹1 ⊘ ‹1 ⊕ math.Exp($float64)››", "0.25", "$float64"},
	"lookup": {
		"m.table[$uint8 % 5]", "m.array[$int & 1]", "m.rows[$int32 & 1][$uint64 % 2]", "m.points[$count & 1].Mass",
		"m.lookup[$int]", "m.at($int)",
	},
	"call": {
		"clamp($float64, #float64, #float64)", "$point.energy()", "halved($float64)",
		"$angle.Dot($angle)", "$level.squared()",
		"m.function($float64)", "m.source.at($int)", "last($float64, #float64)",
		"m.points[$int & 1].mass()", "float64(float32($float64) * float32($float64) / 3)",
	},

	"int": {"m.ints[$uint8 & 3]", "len(m.rows[$int & 1])", "ones($uint64)", "flag($bool)"},
	"point": {
		"(point{Mass: $float64})", "(point{#float64, [2]float64{$float64, #float64}})", "m.points[$int & 1]",
		"moved($point, $float64)",
	},
	"record": {
		"(record{Tiny: $int8, On: $bool, Level: $level})",
		"(record{Wide: $int32, Bytes: [3]uint8{2: $uint8}, Count: $count})",
	},
	"angle":  {"dist.AngleOf($float64)"},
	"triple": {"(triple{$float64, #float64, $float64})", "(triple{1: $float64})"},
	"bool": {
		"($bool && $bool)", "($bool || $bool)", "(! $bool)", "($bool == #bool)",
		"($bool != $bool)", "$guarded", "$guarded", "$guarded",
		"($float64 $order #float64)", "($float64 $order #float64)", "($float64 $order $float64)", "(lastBits($float64) > 3)",
		"math.IsNaN($float64)", "math.IsInf($float64, 0)", "math.IsInf($float64, -1)", "($float64 < math.Inf(1))",
	},

	// The right side of each would panic if it were always evaluated.
	"guarded": {
		"(⟦$int:k >= 0 && %k < len(m.table)⟧ && m.table[%k] > #float64)",
		"($int8:k < 0 || %k > 2 || m.array[%k] > 0)",
		"(!⟦$int8:k >= 0 && %k <= 2⟧ || m.array[%k] < $float64)",
		"(⟪$int:k != 0⟫ && $int / %k > 1)",
		"(!⟪$int32:k != 0⟫ || $int32 % %k == 0)",
		"($int:k >= 0 && $uint64 << %k > 9)",
		"(m.missing != nil && m.missing.Mass > $float64)",
		"($float64:a <= $float64:b || %b <= %a || %a != %a || %b != %b || $panic > 0)",
	},
	"panic": {
		"m.missing.Mass", "m.table[len(m.table)]", "m.rows[2][$uint8]", "float64(m.n / m.zero)",
		"float64($int % m.zero)", "float64(m.bits << (m.zero - 1))",
	},

	"statement": {
		"$declaration", "$declaration", "$assignment", "$assignment", "$assignment", "$compound", "$compound",
		"$compound", "$guard", "$guard", "$corner",
	},
	"declaration": {
		"?float64:a, ?float64:b := math.Sincos($float64); _, _ = %a, %b",
		"?float64:a, ?int:b := math.Lgamma($positive); _, _ = %a, %b",
		"?float64:a, ?bool:b := split($point, $float64); _, _ = %a, %b",
		"?float64:a := $float64; _ = %a", "?float64:a := $float64; _ = %a",
		"?float64:a := 0.5; _ = %a", "?int:a := 2; _ = %a",
		"const ?constant:a = 7 / 2; «@float64 ⊗= %a»", "const ?constant:a int = 100; @int += %a",
	},
	"compound": {
		"if $bool {\n$block}", "if $bool {\n$block} else {\n$block}",
		"if $bool {\n$block} else if $bool {\n$block} else {\n$block}",
		"if $bool {\n$return\n}", "if $bool {\n$block$return\n}", "if ~bool {\n$block} else {\n$block}", "{\n$block}",
		"if ?float64:a := $float64; %a $order #float64 {\n$block} else if ?int:b := $int; %b $order #int {\n$block}",
		"switch {\ncase $bool:\n$block\ncase $bool, $bool:\n$block$return\ndefault:\n$block}",
		"switch $integer & 3 {\ncase 0:\n$block\ndefault:\n$block\ncase 1, 2:\n$block}",
		"switch ?float64:a := $float64; %a {\ncase 0:\n$return\ncase 1, $float64:\n$block}",
		"for ?int:a := range 3 {\n_ = %a\n$block}", "for ?int:a := 1; %a < three; %a++ {\n$block}", "for range 2 {\n$block}",
		"for ?int:a, ?float64:b := range $triple {\n_, _ = %a, %b\n$block}", "switch $bool {\ncase $bool:\n$block}",
		"for ?int:a := 2; %a >= 0; %a-- {\nif $bool {\n$return\n}\n$block}",
		"for ?int:a := range 3 {\n«@float64 ⊕= ‹m.array[%a] ⊗ $float64›»\n}",
	},

	// These let an overflow or a NaN show in a result that stays finite.
	"corner": {
		"«@float64 ⊕= float64($wrapped % 7)»", "«@float64 ⊕= float64($wrapped % 7)»",
		"if !($unsure $order $unsure) {\n«@float64 ⊕⊕»\n}",
		"if math.IsNaN(math.$extremum($unsure, $special)) {\n«@float64 ⊕⊕»\n}",
		"if math.$extremum($special, $unsure) $order 0 {\n«@float64 ⊕⊕»\n}",
	},
	"unsure":   {"math.Sqrt($float64)", "math.Log($float64)", "‹$float64 ⊘ math.Trunc($float64)›"},
	"special":  {"math.Inf(1)", "math.Inf(-1)", "$unsure"},
	"extremum": {"Min", "Max"},

	// These keep a method from being vector code.
	"obstacle": {
		"for _, ?float64:a := range m.table {\n«@float64 ⊕= %a»\n}", "for range 3 {\nif $bool {\nbreak\n}\n$block}",
		"*(&@float64) = $float64", "func() { @float64 = $float64 }()",
		"switch {\ncase $bool:\nfallthrough\ndefault:\n$block}",
	},

	// Only an untaken branch would panic, or convert a number that is out of range.
	"guard": {
		"if ?int:k := $int; ⟦%k >= 0 && %k < len(m.table)⟧ {\n«@float64 ⊕= m.table[%k]»\n}",
		"if ?int:k := $int; ⟦%k >= 0 && %k < len(m.rows) && len(m.rows[%k]) > 1⟧ {\n@float64 = m.rows[%k][1]\n}",
		"if $uint8:a < 5 && int(%a) == ~int:k {\n«@float64 ⊖= m.table[%k]»\n}",
		"if $int:a != 0 && %a == ~int:k {\n«@float64 ⊕= float64(~int / %k)»\n}",
		"if ?int:k := $int; %k < 0 {\n$block} else {\n«@float64 ⊕= float64($int8 >> %k)»\n}",
		"if ?count:k := $count; ⟪%k != 0⟫ {\n«@float64 ⊕= float64($count % %k)»\n}",
		"if ?float64:a := $float64; ⟦%a >= 0 && %a < 5⟧ {\n«@float64 ⊕= m.table[int(%a)]»\n}",
		"if ?float64:a := $float64; %a > -100 && %a < 100 {\n«@float64 ⊕= float64(int8(%a))»\n}",
		"if ?int:k := $int; !⟪%k != 0⟫ {\n$return\n} else {\n«@float64 ⊕= float64($int / %k)»\n}",
		"switch ?uint8:k := $uint8; {\ncase !⟪%k != 0⟫:\n$block\ncase $uint8 % %k > 1:\n$block}",
		"?int:k := $int; if !⟦%k >= 0 && %k < len(m.points)⟧ {\n$return\n}\n«@float64 ⊕= m.points[%k].At[1]»",
		"?int32:k := $int32; if !⟪%k != 0⟫ {\n$return\n}\n«@float64 ⊕= float64($int32 / %k)»",
		"if ?float64:a := ‹$float64 ⊗ 2›; ⟦%a > -1 && %a < 3⟧ {\n«@float64 ⊕= m.array[int(%a)]»\n} else {\n$block}",
		"if ?uint8:k := $uint8; ⟦%k < 4⟧ {\n«@float64 ⊖= float64(m.ints[%k] & 7)»\n}",
		"if m.missing != nil {\n@float64 = m.missing.At[$int]\n}",
		"if $float64:a < $float64:b && %b < %a {\n@float64 = $panic\n}",
		"if $float64 > 2 {\n@float64 = math.Inf(-1)\n} else if $float64 < -2 {\n@float64 = math.NaN()\n}",
	},
}

// Rules that are the same for several types.
func init() {
	add := func(kind, typ string, list ...string) {
		for _, rule := range list {
			rules[kind] = append(rules[kind], typeVariable.ReplaceAllString(rule, typ))
		}
	}
	for _, t := range floats {
		add(t, t, floatRules...)
		add("bool", t, "($T $order #T)")
		add("assignment", t, "«@T ⊕= $T»", "«@T ⊖= $T»", "«@T ⊗= #T»", "«@T ⊘= $T»", "«@T ⊕⊕»")
		add("assignment", t, "$accumulate", "$accumulate", "$accumulate")
	}
	add("accumulate", "float64", "«@T ⊕= $T»", "«@T ⊖= $T»", "@T = $T")
	for _, t := range integers {
		add(t, t, integerRules...)
		add("integer", t, "$T")
		add("wrapped", t, "⟨⟨$T ⊠ 127⟩ ⊠ $T⟩", "⟨⟨$T ⊞ 127⟩ ⊞ $T⟩", "⟨$T ⊟ ⟨$T ⊠ 99⟩⟩")
		add("bool", t, "($T $order #T)")
		add("update", t, "@T += #T", "@T -= $T", "@T *= $T", "@T /= 3", "@T %= 7",
			"@T ^= $T", "@T |= #T", "@T &= $T", "@T &^= $T", "@T <<= 2", "@T >>= $uint8", "@T++", "@T--")
		add("assignment", t, "$update")
	}
	for _, t := range append([]string{"triple"}, states...) {
		add("declaration", t, "?T:a := $T; _ = %a", "var ?T:a T = #T; _ = %a", "var ?T:a T; _ = %a")
		add("assignment", t, "@T = #T", "@T:a, @T:b = %b, %a")
	}
	for _, d := range distributions {
		add(d.name, "", "dist."+d.name+"{"+d.fields+"}")
		add("density", d.over, "($"+d.name+").LogProb($T)")
	}
}
