//! Random programs that print what each of their conditions came to.
//!
//! A report is `@LINE true` or `@LINE false`. `@LINE error` announces a test, and stands unless
//! one of the others follows it at once.

use fastrand::Rng;

use super::expressions::{Expressions, TEXTS};

/// The programs read these without setting them first.
pub const OUTSIDE: [&str; 2] = ["p", "q"];
const VARIABLES: [&str; 9] = ["a", "b", "c", "a", "b", "p", "q", "m(k)", "::g"];

/// Procedures that reach into their caller.
const PRELUDE: [&str; 4] = [
    "proc assign {name value} {upvar 1 $name target; set target $value}",
    "proc leave {} {return -code break}",
    "proc spoil {args} {set ::g 7}",
    "set a 1; set b 0; set c abc; set m(k) 2; set ::g 5",
];

/// `%` stands for a variable's name, and `@` for a value.
const WRITES: &str = "set % @|set % @|set % @|set % @|set % @|set % @|append % @|lappend % @|\
    catch {incr %}|catch {incr % -2}|catch {lassign @ % %}|assign % @|spoil|\
    set name %; set $name @|\
    eval {set % @}|uplevel 0 {set % @}|catch {unset %; set % @}|regexp {.} @ %|scan @ %d %|\
    catch {error @} %|array set m {k 1}|upvar 0 a twin; set twin @|set m($c) @|\
    try {set % @; error e} on error {} {set % @}|dict for {key %} {k 1 l 0} {}|\
    namespace eval :: {set g 0}|set % [expr {$% > 1}]|set % [string length @]";

pub struct Program {
    random: Expressions,
    lines: Vec<String>,
    loops: usize,
}

impl Program {
    pub fn generate(seed: u64) -> String {
        let random = Expressions { rng: Rng::with_seed(seed), variables: &VARIABLES };
        let mut program = Self { random, lines: PRELUDE.map(String::from).into(), loops: 0 };
        let in_procedure = seed % 2 == 1;
        if in_procedure {
            program.line("proc main {p q} {");
            program.line(PRELUDE[3]);
        }
        if seed % 11 == 10 {
            program.line("trace add variable b write spoil");
        }
        (0..14).for_each(|_| program.statement(3));
        if in_procedure {
            program.line("}");
            program.line("main $p $q");
        }
        program.lines.join("\n") + "\n"
    }

    /// Adds a line with untidy indentation, and gives its number.
    fn line(&mut self, text: impl AsRef<str>) -> usize {
        let indentation = self.random.pick(&["", "", "  ", "\t", "     "]);
        self.lines.push(format!("{indentation}{}", text.as_ref()));
        self.lines.len()
    }

    fn report(&mut self, line: usize, outcome: &str) {
        self.line(format!("puts \"@{line} {outcome}\""));
    }

    fn block(&mut self, depth: usize) {
        (0..self.random.rng.usize(1..4)).for_each(|_| self.statement(depth));
    }

    fn statement(&mut self, depth: usize) {
        match self.random.rng.usize(..if depth == 0 { 7 } else { 13 }) {
            0..=2 => self.write(),
            3..=5 => self.probe(),
            6 if self.loops > 0 => {
                let (test, jump) = (self.test(), self.random.pick(&["break", "continue", "leave"]));
                let line = self.lines.len() + 1;
                self.line(format!("if {{{test}}} {{puts \"@{line} true\"; {jump}}}"));
                self.report(line, "false");
            }
            6 => {
                for line in ["puts [list \"two", "lines\" {and", "two} \\", "more]"] {
                    self.line(line);
                }
            }
            7..=9 => self.chain(depth - 1),
            10 => self.switch(depth - 1),
            _ => self.repetition(depth - 1),
        }
    }

    fn write(&mut self) {
        let template = self.random.pick_from(WRITES, '|').replace("%d", "\0");
        let piece = |character| match character {
            '%' => self.random.pick(&VARIABLES).into(),
            '@' => self.random.word(0),
            '\0' => "%d".into(),
            other => other.to_string(),
        };
        let text: String = template.chars().map(piece).collect();
        self.line(text);
    }

    /// A test that raises no error, of the kinds that earlier tests say something about.
    fn test(&mut self) -> String {
        let mut comparison = || {
            let random = &mut self.random;
            let (name, other) = (random.pick(&VARIABLES), random.pick(&VARIABLES));
            let operator = random.pick_from("== != eq ne < > <= >=", ' ');
            match random.rng.usize(..9) {
                0 => format!("${name} {operator} ${other}"),
                1 => format!("[string length ${name}] {operator} {}", random.rng.i32(-1..3)),
                2 => format!("[info exists {name}]"),
                3 => format!("${name} in {{0 1 a}}"),
                4 | 5 => format!("${name} {operator} \"{}\"", random.pick(&TEXTS)),
                _ => format!("${name} {operator} {}", random.pick_from("0 1 2 5 10", ' ')),
            }
        };
        let (one, other) = (comparison(), comparison());
        match self.random.rng.usize(..9) {
            0 => format!("{one} && {other}"),
            1 => format!("{one} || {other}"),
            2 => format!("!({one})"),
            3 => format!("[expr {{{one}}}] || [set a 2] == 1"),
            _ => one,
        }
    }

    fn probe(&mut self) {
        let test = match self.random.rng.usize(..6) {
            0 | 1 => format!("{{{}}}", self.random.expression(2)),
            2 => self.random.pick(&["$a", "!$b", "[string length $c]", "\"$a < 2\""]).into(),
            _ => format!("{{{}}}", self.test()),
        };
        let line = self.line("catch {") + 2;
        self.report(line, "error");
        self.line(format!("if {test} {{puts \"@{line} true\"}} else {{puts \"@{line} false\"}}"));
        self.line("}");
    }

    fn chain(&mut self, depth: usize) {
        let mut failed = Vec::new();
        for keyword in ["if", "}  elseif", "} elseif"].iter().take(self.random.rng.usize(1..4)) {
            let test = self.test();
            let line = self.line(format!("{keyword} {{{test}}} {{"));
            failed.iter().for_each(|&earlier| self.report(earlier, "false"));
            self.report(line, "true");
            self.block(depth);
            failed.push(line);
        }
        let otherwise = self.random.pick(&["} else {", "}\telse  {", "} {"]);
        self.line(otherwise);
        failed.iter().for_each(|&earlier| self.report(earlier, "false"));
        if self.random.rng.bool() {
            self.block(depth);
        }
        self.line("}");
    }

    fn switch(&mut self, depth: usize) {
        let (option, name) = (self.random.pick(&["", "-glob"]), self.random.pick(&VARIABLES));
        self.line(format!("switch {option} -- ${name} {{"));
        for _ in 0..self.random.rng.usize(1..4) {
            let patterns = self.random.pick(&["0", "1", "a*", "abc - 2", "{}", "default"]);
            self.line(format!("{patterns} {{"));
            self.block(depth);
            self.line("}");
        }
        self.line("}");
    }

    fn repetition(&mut self, depth: usize) {
        let (counter, test) = (format!("i{}", self.lines.len()), self.test());
        let header = match self.random.rng.usize(..5) {
            0 => format!("for {{set {counter} 0}} {{${counter} < 3}} {{incr {counter}}} {{"),
            1 => format!("set {counter} 0; while {{({test}) && [incr {counter}] < 4}} {{"),
            2 => "foreach {a b} {1 0 2} {".into(),
            3 => "foreach b [split $p] {".into(),
            _ => format!("foreach c {{{}}} {{", self.random.pick(&TEXTS)),
        };
        let line = self.line(&header);
        if !header.starts_with("foreach") {
            self.report(line, "true");
        }
        self.loops += 1;
        self.block(depth);
        self.loops -= 1;
        self.line("}");
    }
}
