//! Random expressions and pure commands, over values that Tcl treats in surprising ways.

use fastrand::Rng;

/// Operands that need no quotes.
const NUMBERS: &str = "0 1 2 3 7 10 16 64 255 0x10 010 0b11 0o17 1.0 0.0 2.5 .5 1. 1e3 1e-7 0.1 \
    1.10 1e308 08.0 Inf 2147483648 9007199254740993 9223372036854775807 18446744073709551616 \
    true false yes no on off t n";

/// Texts that may stand in braces.
pub const TEXTS: [&str; 34] = [
    "", "0", "1", "2", "-1", "5", "10", "9", "1.0", "1.10", "0x10", "010", "08", " 1", "1 ", "+1",
    "1e3", "inf", "nan", "true", "off", "o", " true", "a", "b", "A", "abc", "a b", "a  b c",
    "a {b c}", "a 1 b 2", "a*", "1_000", "end",
];

const OPERATORS: &str = "+ - * / % ** << >> < > <= >= == != == != eq ne in ni & ^ | && || && ||";

const FUNCTIONS: [&str; 20] = [
    "abs(@)",
    "bool(@)",
    "ceil(@)",
    "double(@)",
    "entier(@)",
    "floor(@)",
    "int(@)",
    "isqrt(@)",
    "round(@)",
    "sqrt(@)",
    "wide(@)",
    "exp(@)",
    "log(@)",
    "log10(@)",
    "sin(@)",
    "max(@, @)",
    "min(@, @, @)",
    "pow(@, @)",
    "fmod(@, @)",
    "hypot(@, @)",
];

/// `@` stands for any word, and `#` for an index.
const COMMANDS: &str = "string length @|string tolower @|string toupper @|string reverse @|\
    string cat @ @|string equal @ @|string equal -nocase @ @|string compare @ @|string match @ @|\
    string first @ @|string last @ @|string index @ #|string range @ # #|string repeat @ #|\
    string trim @|string trimleft @ @|string trimright @ @|string map @ @|string is integer @|\
    string is double -strict @|string is boolean @|string is true @|string is false -strict @|\
    string is alpha @|string is digit @|string is list @|string is wideinteger @|list @ @|list @|\
    llength @|lindex @ #|lindex @ # #|lrange @ # #|lreverse @|lsort @|lsearch @ @|\
    lsearch -exact @ @|concat @ @|join @|join @ @|split @|split @ @|dict create @ @|dict size @|\
    dict exists @ @|dict get @ @|dict keys @|dict values @|lrepeat # @ @|\
    format %s-%d%% @ @|regexp @ @";

pub struct Expressions {
    pub rng: Rng,
    /// The variables that may be read.
    pub variables: &'static [&'static str],
}

impl Expressions {
    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn pick_from<'a>(&mut self, list: &'a str, separator: char) -> &'a str {
        self.pick(&list.split(separator).collect::<Vec<_>>())
    }

    pub fn expression(&mut self, depth: usize) -> String {
        let inner = |this: &mut Self| this.expression(depth - 1);
        match if depth == 0 { 0 } else { self.rng.usize(..14) } {
            0 | 1 => self.operand(),
            2 => format!("{}{}", self.pick(&["!", "!", "-", "+", "~"]), inner(self)),
            3 | 4 => format!("({})", inner(self)),
            5 => format!("{} ? {} : {}", inner(self), inner(self), inner(self)),
            6 => {
                let function = self.pick(&FUNCTIONS);
                self.filled(function, inner)
            }
            7 => format!("[{}]", self.command(depth - 1)),
            8 => format!("[expr {{{}}}]", inner(self)),
            _ => match self.pick_from(OPERATORS, ' ') {
                // tclsh would work a huge power out in full.
                operator @ ("**" | "<<") => {
                    format!("({} {operator} {})", self.operand(), self.rng.i32(-2..70))
                }
                operator => format!("{} {operator} {}", inner(self), inner(self)),
            },
        }
    }

    fn operand(&mut self) -> String {
        match self.rng.usize(..8) {
            0 => format!("\"{}\"", self.pick(&TEXTS)),
            1..=3 => self.word(0),
            _ => self.pick_from(NUMBERS, ' ').into(),
        }
    }

    pub fn command(&mut self, depth: usize) -> String {
        let command = self.pick_from(COMMANDS, '|');
        self.filled(command, |this| this.word(depth))
    }

    pub fn word(&mut self, depth: usize) -> String {
        match self.rng.usize(..6) {
            0 if depth > 0 => format!("[{}]", self.command(depth - 1)),
            1 | 2 if !self.variables.is_empty() => format!("${}", self.pick(self.variables)),
            _ => format!("{{{}}}", self.pick(&TEXTS)),
        }
    }

    fn filled(&mut self, template: &str, fill: impl Fn(&mut Self) -> String) -> String {
        let piece = |character| match character {
            '@' => fill(self),
            '#' => self.pick(&["0", "1", "2", "-1", "end", "end-1", "end+1", "010"]).into(),
            other => other.to_string(),
        };
        template.chars().map(piece).collect()
    }
}
