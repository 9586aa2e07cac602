//! Random makefiles that print which way each of their conditions went.

use fastrand::Rng;

const LOCAL: [&str; 5] = ["va", "vb", "vc", "v_a", "v_b"];
const OUTSIDE: [&str; 2] = ["UA", "UB"];
const VALUES: [&str; 22] = [
    "",
    "",
    "a",
    "a",
    "b",
    "a b",
    "b  a a",
    "1",
    "2",
    "0",
    "x.c y.c",
    "d/x.o",
    "/p/../q.r/s",
    "va",
    "vb",
    "UA",
    "%.c",
    "a%",
    "(a)",
    "a\\%",
    "$$",
    "é",
];

/// One way to run a script: variables for the command line, and for the environment.
#[derive(Default, Debug)]
pub struct Outside {
    pub arguments: Vec<String>,
    pub environment: Vec<(String, String)>,
    /// The text of `other.mk`, which the script may include.
    pub included: String,
}

pub struct Generator {
    rng: Rng,
    lines: Vec<String>,
    /// Whether to indent at random, with tabs too, and to put rules among the conditionals.
    is_untidy: bool,
}

impl Generator {
    pub fn new(seed: u64, is_untidy: bool) -> Self {
        Self { rng: Rng::with_seed(seed), lines: Vec::new(), is_untidy }
    }

    /// A script in which the condition on line N prints `@N true` or `@N false`.
    pub fn script(&mut self) -> String {
        self.push("all: ; @:\nswap = $(2) $(1)\nset = $(eval $(1) := $$(2))");
        self.push("force = $(eval override $(1) = $(2))");
        self.push("reverse = $(if $(1),$(call reverse,$(wordlist 2,9,$(1))) $(firstword $(1)))");
        self.block(0, 14);
        for name in LOCAL {
            self.push(&format!("$(info {name}=[$(value {name})])"));
        }
        self.lines.join("\n") + "\n"
    }

    pub fn outside(&mut self) -> Outside {
        let mut outside = Outside::default();
        for name in LOCAL.into_iter().chain(OUTSIDE) {
            // A value from outside may itself refer to the script's variables.
            let value =
                if name == "UA" && self.one_in(3) { "$(UB)$(va)" } else { self.pick(&VALUES) };
            match self.rng.u8(0..5) {
                0 => outside.arguments.push(format!("{name}={value}")),
                1 => outside.environment.push((name.into(), value.into())),
                _ => {}
            }
        }
        if self.one_in(6) {
            outside.arguments.push("-e".into());
        }
        let (name, value) = (self.pick(&LOCAL), self.pick(&VALUES));
        outside.included = format!("{}{name} = {value}\n", self.pick(&["", "override "]));
        outside
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn one_in(&mut self, chances: u8) -> bool {
        self.rng.u8(..chances) == 0
    }

    fn push(&mut self, text: &str) {
        self.lines.extend(text.split('\n').map(String::from));
    }

    fn indented(&mut self, text: &str) {
        let choices = ["", "", "", "", " ", "  ", "    ", " \t", "\t"];
        let indentation = if self.is_untidy { self.pick(&choices) } else { "" };
        self.push(&format!("{indentation}{text}"));
    }

    fn block(&mut self, depth: usize, size: usize) {
        for _ in 0..size {
            match self.rng.u8(..20) {
                0..=7 if depth < 3 => self.conditional(depth),
                8 => self.conditional_call(),
                9 | 10 if self.is_untidy => {
                    let rule =
                        self.pick(&["all: part\npart::", "all: V = 1", "$(UB): V = 1", "# note"]);
                    self.push(rule);
                    self.recipe();
                }
                11 | 12 => self.effect(depth),
                _ => self.assignment(),
            }
        }
    }

    fn recipe(&mut self) {
        if self.is_untidy && self.one_in(6) {
            let line = self.pick(&["\tva=shell", "\tvb += more", "\t# $(info comment)", "\t"]);
            self.push(line);
        }
    }

    fn assignment(&mut self) {
        let index = self.rng.usize(..LOCAL.len());
        let earlier = [&LOCAL[..index], &OUTSIDE].concat();
        let modifier = self.pick(&["", "", "", "", "override ", "override ", "export "]);
        let operator = self.pick(&["=", "=", ":=", ":=", "::=", "+=", "+=", "?="]);
        let (name, text) = (LOCAL[index], self.text(&earlier, 0));
        let end =
            self.pick(&["", "", "", "", " ", " # note", "# note", " \\\n  z", " \\\n", "\\#"]);
        let line = match self.rng.u8(..14) {
            0 => format!(
                "{modifier}define {name} {operator}\n{text}\n{}endef",
                self.pick(&["", " ", " x\n"])
            ),
            1 => format!("{}undefine {name}", self.pick(&["", "override "])),
            2 => format!("{modifier}v_$(firstword $(UB) a) {operator} {}", self.pick(&VALUES)),
            3 => format!("{modifier}{name} +="),
            _ => format!("{modifier}{name}{}{operator} {text}{end}", self.pick(&[" ", ""])),
        };
        self.indented(&line);
    }

    fn effect(&mut self, depth: usize) {
        let (name, value, text) = (self.pick(&LOCAL), self.pick(&VALUES[..12]), self.operand());
        let line = match self.rng.u8(..12) {
            0 => format!("$(eval override {name} := {value})"),
            1 => format!("$(call set,{name},{text})"),
            2 => format!("$(call force,{name},{value})"),
            3 => format!("$(if {text},$(eval override {name} = {value}))"),
            4 => format!("_ := $(foreach w,{text},$(eval override {name} += $$(words $({name}))))"),
            5 => format!("_ := $(or {text},$(call force,{name},{value}))"),
            6 => format!("export {name}"),
            7 if self.one_in(3) => "-include other.mk".into(),
            8 if depth > 1 => "$(error stop)".into(),
            9 => format!(
                "define rule\nifdef $(1)\noverride {name} = {value}\nendif\nendef\n\
                 $(eval $(call rule,vb))"
            ),
            _ => format!("target: {name} := {text}"),
        };
        self.push(&line);
    }

    fn conditional(&mut self, depth: usize) {
        let mut failed = String::new();
        for index in 0..self.rng.usize(..4).max(1) {
            let (line, test) = (self.lines.len() + 1, self.test());
            let keyword = if index == 0 { "" } else { self.pick(&["else ", "else   "]) };
            let end = self.pick(&["", "", " ", " # note"]);
            self.indented(&format!("{keyword}{test}{end}"));
            self.branch(depth, &format!("{failed}$(info @{line} true)"));
            failed += &format!("$(info @{line} false)");
        }
        self.indented("else");
        self.branch(depth, &failed);
        self.indented("endif");
        self.recipe();
    }

    /// The report closes an open rule, so an untidy script sometimes leaves it out.
    fn branch(&mut self, depth: usize, report: &str) {
        self.recipe();
        if !self.is_untidy || !self.one_in(4) {
            self.push(report);
        }
        let size = self.rng.usize(..3);
        self.block(depth + 1, size);
    }

    fn conditional_call(&mut self) {
        let (line, first, second) = (self.lines.len() + 1, self.operand(), self.operand());
        let report = format!("$(info @{line} true),$(info @{line} false)");
        let text = match self.pick(&["if", "or", "and"]) {
            "if" => format!("$(if {first},{report})"),
            function => format!("$(if $({function} {first} , {second}),{report})"),
        };
        self.push(&text);
    }

    fn test(&mut self) -> String {
        let left = self.operand();
        let right = if self.one_in(3) { self.operand() } else { self.pick(&VALUES[..10]).into() };
        let keyword = self.pick(&["ifeq ", "ifneq ", "ifeq  ", "ifeq\t"]);
        let [a, b, c, d] = [(); 4].map(|()| self.pick(&["", "", "", "", "", "", " ", " \\\n "]));
        let [first, second] = [(); 2].map(|()| self.pick(&["\"", "'"]));
        let defined = self.pick(&["ifdef", "ifndef"]);
        match self.rng.u8(..12) {
            0..=2 => format!("{defined} {}", self.pick(&[&LOCAL[..], &OUTSIDE].concat())),
            3 => format!(
                "{defined} {}",
                self.pick(&["v_$(firstword $(va) a)", "$(lastword vc $(vb))"])
            ),
            4 => format!("{keyword}{first}{left}{first} {second}{right}{second}"),
            _ => format!("{keyword}({a}{left}{b},{c}{right}{d})"),
        }
    }

    fn operand(&mut self) -> String {
        let names = [&LOCAL[..], &LOCAL, &OUTSIDE].concat();
        if self.one_in(2) { format!("$({})", self.pick(&names)) } else { self.text(&names, 0) }
    }

    fn text(&mut self, names: &[&'static str], depth: usize) -> String {
        /// `X`, `Y` and `Z` stand for text, and `N` for a name.
        const FORMS: [&str; 45] = [
            "$(strip X )",
            "$(if X,Y,Z)",
            "$(if X ,Y)",
            "$(or X, Y)",
            "$(and X ,Y)",
            "$(and X,Y,Z)",
            "$(findstring X,Y)",
            "$(findstring a,X)",
            "$(filter X,Y)",
            "$(filter a b,X)",
            "$(filter-out X,Y)",
            "$(sort X Y)",
            "$(subst X,Y,Z)",
            "$(patsubst X,Y,Z)",
            "$(patsubst %.c,X,Y)",
            "$(words X)",
            "$(word 2,X)",
            "$(wordlist 2,3,X)",
            "$(firstword X)",
            "$(firstword X Y)",
            "$(lastword X Y)",
            "$(dir X)",
            "$(notdir X)",
            "$(suffix X)",
            "$(basename X)",
            "$(addprefix X,Y)",
            "$(addsuffix X,Y)",
            "$(join X,Y)",
            "$(abspath /X)",
            "$(foreach w,X,<$w>)",
            "$(foreach w,X,$(filter a,$(w)))",
            "$(foreach UB,X,$(N))",
            "$(call swap,X,Y)",
            "$(call reverse,X)",
            "$(call strip,X)",
            "$(N:.c=.o)",
            "$(N:%=X)",
            "$(N:a=)",
            "${N}",
            "$(origin N)",
            "$(flavor N)",
            "$(value N)",
            "$(U$(if X,A,B))",
            "X Y",
            "XY",
        ];
        if depth > 1 || self.one_in(2) {
            return if self.one_in(2) {
                format!("$({})", self.pick(names))
            } else {
                self.pick(&VALUES).into()
            };
        }
        let mut text = String::new();
        for character in self.pick(&FORMS).chars() {
            match character {
                'X' | 'Y' | 'Z' => text += &self.text(names, depth + 1),
                'N' => text += self.pick(names),
                _ => text.push(character),
            }
        }
        text
    }
}
