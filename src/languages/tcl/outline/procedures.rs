//! What a procedure does with its arguments and to its caller.

use rustc_hash::FxHashMap;

use crate::frontend::settings::TclArgument;
use crate::languages::tcl::syntax::list::parameter_names;
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{Block, Command, Form, Part, Word, tail};

#[derive(Clone, Default)]
pub(super) struct Procedure {
    /// What it makes of each argument.
    pub roles: Vec<TclArgument>,
    /// Whether it may set variables in its caller that the call does not name.
    pub sets_unnamed: bool,
}

impl Procedure {
    /// What holds whichever of two definitions is called.
    pub fn or(self, other: Self) -> Self {
        let common = |(one, other)| if one == other { one } else { TclArgument::Value };
        Self {
            roles: self.roles.into_iter().zip(other.roles).map(common).collect(),
            sets_unnamed: self.sets_unnamed || other.sets_unnamed,
        }
    }

    fn of(parameters: &[&str], body: &Block<'_>) -> Self {
        let parts = Parts::of_one_frame(body);
        let mut indices: FxHashMap<_, _> = parameters.iter().copied().zip(0..).collect();
        // A script that is rewritten before it runs is a template.
        for (_, name) in &parts.writes {
            indices.remove(name);
        }
        let mut roles = vec![TclArgument::Value; parameters.len()];
        for (name, role) in parts.commands().flat_map(run_variables) {
            if let Some(&index) = indices.get(name).filter(|_| name != "args") {
                roles[index] = role;
            }
        }
        let is_parameter =
            |word: &Word<'_>| word.sole_variable().is_some_and(|name| indices.contains_key(name));
        let sets_unnamed =
            parts.commands().any(|command| match (command.name, &command.words[1..]) {
                ("uplevel" | "upvar", [level, ..])
                    if matches!(level.inner(), "#0" | "\\#0" | "0") =>
                {
                    false
                }
                ("uplevel", [.., script]) => {
                    !is_parameter(script) && !script.text.starts_with("[list expr ")
                }
                ("upvar", names) => !names[names.len() % 2..].iter().step_by(2).all(is_parameter),
                (name, _) => matches!(name, "tailcall" | "eval"),
            });
        Self { roles, sets_unnamed }
    }
}

/// The procedures of one file, by their names without namespace.
#[derive(Default)]
pub(super) struct Procedures(pub FxHashMap<Box<str>, Procedure>);

impl Procedures {
    pub fn of(parts: &Parts<'_>) -> Self {
        let mut procedures = Self::default();
        for command in parts.commands() {
            let ("proc", [_, name, list, body]) = (command.name, &*command.words) else { continue };
            let mut procedure = match (list.literal().and_then(parameter_names), body.body()) {
                (Some(parameters), Some(body)) => Procedure::of(&parameters, &body.block),
                _ => Procedure { roles: Vec::new(), sets_unnamed: true },
            };
            if let Some(other) = procedures.0.remove(tail(name.inner())) {
                procedure = procedure.or(other);
            }
            procedures.0.insert(tail(name.inner()).into(), procedure);
        }
        procedures
    }
}

/// The variables whose value a command runs as it is.
fn run_variables<'a>(command: &Command<'a>) -> Vec<(&'a str, TclArgument)> {
    use TclArgument::{Expression, Script};
    let words = &*command.words;
    let run = |word: &Word<'a>, role| Some((word.sole_variable().filter(|_| !word.expands)?, role));
    let mut found: Vec<_> =
        command.conditions().filter_map(|(_, word)| run(word, Expression)).collect();
    if let Form::If(chain) = &command.form {
        found.extend(chain.clauses.iter().filter_map(|clause| run(&words[clause.body], Script)));
    }
    // A command that is built with `list` is one that will be run.
    let (name, arguments) = match (command.name, command.literal(1)) {
        ("list", Some(name)) => (name.trim_start_matches("::"), &words[2..]),
        (name, _) => (name, &words[1..]),
    };
    match (name, arguments) {
        ("uplevel" | "eval", [.., word])
            if matches!(
                &*word.parts,
                [Part::Text("expr " | "expr {"), Part::Variable(_)]
                    | [Part::Text("expr {"), Part::Variable(_), Part::Text("}")]
            ) =>
        {
            if let Part::Variable(variable) = &word.parts[1] {
                found.push((variable.name, Expression));
            }
        }
        ("expr", [word]) => found.extend(run(word, Expression)),
        ("uplevel", [first, _])
            if !first.substitutes() && first.inner().contains(char::is_alphabetic) => {}
        ("eval" | "uplevel", [word])
        | ("uplevel", [_, word])
        | ("catch" | "try" | "time", [word, ..])
        | ("foreach" | "while" | "for", [_, .., word]) => found.extend(run(word, Script)),
        ("namespace", [action, _, word]) if action.text == "eval" => {
            found.extend(run(word, Script))
        }
        _ => {}
    }
    found
}
