//! Random CMake scripts. Each branch prints `@LINE true` or `@LINE false` when it is taken.

use fastrand::Rng;

const LOCAL: &[&str] = &["va", "vb", "vc", "vd"];
pub const OUTSIDE: &[&str] = &["UA", "UB"];
pub const VALUES: &[&str] = &[
    "",
    "",
    "0",
    "1",
    "2",
    "10",
    "-1",
    "ON",
    "off",
    "n",
    "x-NOTFOUND",
    "notfound",
    "0.0",
    "1.10",
    "1.9",
    "1.2.0",
    "3abc",
    "1e1",
    "0x10",
    "abc",
    "ABC",
    "a",
    "b",
    "va",
    "vb",
    "UA",
    "a;b",
    "b;;a",
    "c;a;b;a",
    "1;AND;0",
    "NOT;va",
    "a[;b]",
    "a b",
    " a ",
    "/a//b",
    "/a/b",
    "/a/b/",
    "TEST",
    "NOT",
];
const BINARY: &[&str] = &[
    "EQUAL",
    "LESS",
    "GREATER",
    "LESS_EQUAL",
    "GREATER_EQUAL",
    "STREQUAL",
    "STREQUAL",
    "STREQUAL",
    "STREQUAL",
    "STRLESS",
    "STRGREATER_EQUAL",
    "VERSION_EQUAL",
    "VERSION_LESS",
    "VERSION_GREATER_EQUAL",
];
const PATTERNS: &[&str] = &[
    "^a",
    "b$",
    "^[0-9]+$",
    "(a|1)",
    "^(v|U)([a-z]?)",
    "[.]",
    "^$",
    "([^;]*);(.*)",
    "(b)?c",
    "a+(.?)",
    "[]a-c]",
];
const MINIMUMS: &[&str] =
    &["3.25", "3.25", "3.24", "3.20", "3.10", "3.5...3.22", "3.0...3.12", "3.0", "2.6", ""];

pub struct Generator {
    rng: Rng,
    lines: Vec<String>,
    callable: Vec<String>,
    /// Whether to write what may be an error or differ between versions.
    is_wild: bool,
    in_loop: bool,
    in_call: bool,
}

impl Generator {
    pub fn script(seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let is_wild = rng.u8(..3) == 0;
        let mut this = Self {
            rng,
            lines: Vec::new(),
            callable: Vec::new(),
            is_wild,
            in_loop: false,
            in_call: false,
        };
        let minimum = this.pick(if is_wild { MINIMUMS } else { &MINIMUMS[..3] });
        if !minimum.is_empty() {
            this.line(format!("cmake_minimum_required(VERSION {minimum})"));
        }
        for name in LOCAL {
            let value = this.pick(VALUES);
            this.line(format!("set({name} \"{value}\")"));
        }
        for index in 0..3 {
            let kind = this.pick(&["function", "macro"]);
            this.line(format!("{kind}(call{index} out given)"));
            this.in_call = true;
            this.block(1, 3);
            this.in_call = false;
            this.line(format!("end{kind}()"));
            this.callable.push(format!("call{index}"));
        }
        this.block(0, 16);
        this.lines.join("\n") + "\n"
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn line(&mut self, text: impl AsRef<str>) -> usize {
        self.lines.push(format!("{}{}", " ".repeat(self.rng.usize(..5)), text.as_ref()));
        self.lines.len()
    }

    fn name(&mut self) -> &'static str {
        match self.rng.u8(..16) {
            0 | 1 => self.pick(OUTSIDE),
            2 => self.pick(&["CMAKE_MATCH_1", "CMAKE_MATCH_2", "CMAKE_MATCH_COUNT"]),
            3 | 4 if self.in_call => {
                self.pick(&["given", "given", "ARGN", "ARGC", "ARGV2", "ARGV"])
            }
            _ => self.pick(LOCAL),
        }
    }

    fn block(&mut self, depth: usize, size: usize) {
        for _ in 0..size {
            match self.rng.u8(..20) {
                roll if roll < 8 || depth >= 3 => {
                    let command = self.command();
                    self.line(command);
                }
                8 | 9 => self.each(depth),
                10 => self.repeat(depth),
                11 => {
                    let header = self.pick(&[
                        "block()",
                        "block(PROPAGATE va vb)",
                        "block(SCOPE_FOR POLICIES)",
                    ]);
                    self.line(header);
                    self.block(depth + 1, 2);
                    self.line("endblock()");
                }
                _ => self.branches(depth),
            }
        }
    }

    fn branches(&mut self, depth: usize) {
        let (mut earlier, first) = (Vec::new(), self.condition(0));
        for arm in 0..=self.rng.usize(..3) {
            let opener = if arm == 0 {
                format!("{}({first})", self.pick(&["if", "if ", "IF"]))
            } else {
                format!("elseif({})", self.condition(0))
            };
            let at = self.line(opener);
            self.report(&earlier, Some(at));
            earlier.push(at);
            let size = self.rng.usize(..3);
            self.block(depth + 1, size);
            let exit = match self.rng.u8(..12) {
                0 | 1 if self.in_loop => self.pick(&["break()", "continue()"]),
                2 if self.in_call && self.is_wild => {
                    self.pick(&["return()", "return(PROPAGATE va)"])
                }
                _ => "# nothing  ",
            };
            self.line(exit);
        }
        self.line("else()");
        self.report(&earlier, None);
        let size = self.rng.usize(..2);
        self.block(depth + 1, size);
        let closer = if self.rng.bool() { format!("endif({first})") } else { "endif()".into() };
        self.line(closer);
    }

    fn report(&mut self, failed: &[usize], taken: Option<usize>) {
        let outcomes = failed
            .iter()
            .map(|at| format!("@{at} false"))
            .chain(taken.map(|at| format!("@{at} true")));
        self.line(format!("message(STATUS \"{}\")", outcomes.collect::<Vec<_>>().join(" ")));
    }

    fn each(&mut self, depth: usize) {
        let (variable, list, other) = (self.pick(LOCAL), self.name(), self.name());
        let header = match self.rng.u8(..7) {
            0 => format!(
                "{variable} {}",
                self.pick(&["RANGE 2", "RANGE 1 5 2", "RANGE 1 0", "RANGE -1"])
            ),
            1 => format!("{variable} IN LISTS {list} {other}"),
            2 => format!("{variable} IN ITEMS \"\" ${{{list}}} LISTS {other}"),
            3 => format!("va vb IN ZIP_LISTS {list} {other}"),
            4 => format!("{variable} \"${{{list}}}\""),
            _ => format!("{variable} a ${{{list}}}"),
        };
        self.line(format!("foreach({header})"));
        self.loop_body(depth);
        self.line("endforeach()");
    }

    fn repeat(&mut self, depth: usize) {
        let counter = format!("n{}", self.lines.len());
        self.line(format!("set({counter} 0)"));
        let test = if self.rng.bool() {
            format!("${{{counter}}} LESS 2")
        } else {
            format!("{counter} LESS 3 AND ({})", self.condition(2))
        };
        self.line(format!("while({test})"));
        self.line(format!("math(EXPR {counter} \"${{{counter}}} + 1\")"));
        self.loop_body(depth);
        self.line("endwhile()");
    }

    fn loop_body(&mut self, depth: usize) {
        let was_in_loop = std::mem::replace(&mut self.in_loop, true);
        self.block(depth + 1, 2);
        self.in_loop = was_in_loop;
    }

    fn command(&mut self) -> String {
        let (target, other, value, pattern) =
            (self.pick(LOCAL), self.name(), self.pick(VALUES), self.pick(PATTERNS));
        let read = format!("\"${{{other}}}\"");
        match self.rng.u8(..40) {
            0..=4 => format!("set({target} \"{value}\")"),
            5 | 6 => format!("set({target} {read})"),
            7 => format!("set({target} ${{{other}}})"),
            8 => format!("set({target} x${{{other}}} \"{value}\")"),
            9 => format!("unset({target}{})", self.pick(&["", "", " CACHE"])),
            10 => format!(
                "set({target} \"{value}\" CACHE {})",
                self.pick(&["STRING \"\"", "STRING \"\" FORCE", "INTERNAL \"\""])
            ),
            11 => format!("option({} \"\" \"{value}\")", self.pick(&["va", "vb", "UA"])),
            12 => format!("set(ENV{{VE}} \"{value}\")"),
            13 => format!(
                "set({target} \"${}{{{}}}\")",
                self.pick(&["ENV", "CACHE"]),
                self.pick(&["VE", "va", "UA"])
            ),
            14 | 15 => format!(
                "list({} {target} {})",
                self.pick(&["APPEND", "PREPEND", "REMOVE_ITEM"]),
                self.pick(&["a", "\"\"", "b 1", "\"a;b\""])
            ),
            16 => format!(
                "list({} {target})",
                self.pick(&["REVERSE", "SORT", "REMOVE_DUPLICATES", "POP_FRONT", "POP_BACK"])
            ),
            17 => format!("list(LENGTH {other} {target})"),
            18 => format!("list({} {other} \"{value}\" {target})", self.pick(&["FIND", "JOIN"])),
            19 => format!(
                "list(FILTER {target} {} REGEX \"{pattern}\")",
                self.pick(&["INCLUDE", "EXCLUDE"])
            ),
            20 => format!(
                "string({} {read} {target})",
                self.pick(&["TOUPPER", "TOLOWER", "LENGTH", "STRIP", "MAKE_C_IDENTIFIER"])
            ),
            21 => format!(
                "string({} {target} \"{value}\" {read})",
                self.pick(&["APPEND", "PREPEND", "CONCAT"])
            ),
            22 => format!("string(REPLACE a \"{value}\" {target} {read})"),
            23 => {
                format!("string(FIND {read} \"{value}\" {target}{})", self.pick(&["", " REVERSE"]))
            }
            24 => format!(
                "string(SUBSTRING \"xy${{{other}}}\" {} {target})",
                self.pick(&["0 1", "2 -1", "1 9"])
            ),
            25 => format!(
                "string(REGEX {} \"{}\" {target} {read})",
                self.pick(&["MATCH", "MATCHALL"]),
                self.pick(&["(a|1)", "^[a-z]", "[0-9]+"])
            ),
            26 => format!(
                "string(REGEX REPLACE \"{}\" \"<\\\\1>\" {target} {read})",
                self.pick(&["(a|1)", "^([a-z])", "([0-9]+)$"])
            ),
            27 => format!(
                "math(EXPR {target} \"{}\")",
                self.pick(&["7 % 3 - 1", "-7 / 2", "1 << 2 | 1", "(1 + 2) * ~0", "0x10 ^ 010"])
            ),
            28 => {
                format!("set({target} \"${{${{{}}}}}\")", if self.in_call { "out" } else { "ARGC" })
            }
            29 | 30 if self.in_call => format!(
                "set({} {read}{})",
                self.pick(&["${out}", "${out}", "vc"]),
                self.pick(&["", " PARENT_SCOPE", " PARENT_SCOPE"])
            ),
            31 if self.is_wild => format!(
                "cmake_policy(SET {} NEW)",
                self.pick(&[
                    "CMP0054", "CMP0057", "CMP0124", "CMP0126", "CMP0077", "CMP0139", "CMP0012"
                ])
            ),
            32 if self.is_wild => format!(
                "list({})",
                self.pick(&[
                    "GET va 0 vb",
                    "GET vb -1 0 vc",
                    "SUBLIST va 0 2 vd",
                    "INSERT vc 0 x",
                    "REMOVE_AT vd 0"
                ])
            ),
            _ if self.callable.is_empty() => format!("set({target} {read})"),
            _ => format!(
                "{}({target} {read} {})",
                self.callable[self.rng.usize(..self.callable.len())].clone(),
                self.pick(&["", "a", "\"\" b", "${vd}"])
            ),
        }
    }

    fn operand(&mut self) -> String {
        let (name, value) = (self.name(), self.pick(VALUES));
        match self.rng.u8(..if self.is_wild { 12 } else { 11 }) {
            0..=3 => name.into(),
            4 | 5 => format!("\"${{{name}}}\""),
            6 | 7 => format!("\"{value}\""),
            8 => format!("[[{name}]]"),
            9 => self.pick(&["0", "1", "2", "ON", "a", "1.9", "/a/b"]).into(),
            10 => format!("\"x${{{name}}}\""),
            _ => format!("${{{name}}}"),
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let negation = self.pick(&["", "", "NOT "]);
        let test = match self.rng.u8(..30) {
            0..=6 if depth < 3 => {
                return format!(
                    "{} {} {}",
                    self.condition(depth + 1),
                    self.pick(&["AND", "OR"]),
                    self.condition(depth + 1)
                );
            }
            7..=9 if depth < 3 => format!("({})", self.condition(depth + 1)),
            0..=14 => self.operand(),
            15 | 16 => format!(
                "DEFINED {}",
                if self.rng.bool() {
                    self.name()
                } else {
                    self.pick(&["ENV{VE}", "CACHE{va}", "CACHE{UA}"])
                }
            ),
            17..=19 => format!("{} MATCHES \"{}\"", self.operand(), self.pick(PATTERNS)),
            20 => format!("{} IN_LIST {}", self.operand(), self.name()),
            21 => format!("{} PATH_EQUAL {}", self.operand(), self.operand()),
            22 => format!(
                "{} {}",
                self.pick(&["IS_ABSOLUTE", "COMMAND", "POLICY", "TARGET", "EXISTS"]),
                self.pick(&["\"${va}\"", "call1", "CMP0054", "set"])
            ),
            23 if self.is_wild && self.rng.u8(..3) == 0 => {
                let words = [
                    "NOT", "AND", "OR", "DEFINED", "MATCHES", "STREQUAL", "va", "1", "\"(\"",
                    "\"NOT\"", "(0)", "(va vb)", "TEST",
                ];
                (0..self.rng.usize(1..5)).map(|_| self.pick(&words)).collect::<Vec<_>>().join(" ")
            }
            _ => format!("{} {} {}", self.operand(), self.pick(BINARY), self.operand()),
        };
        format!("{negation}{test}")
    }
}
