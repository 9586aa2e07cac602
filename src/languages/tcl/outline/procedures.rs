//! What a procedure does with its arguments and to its caller.

use rustc_hash::FxHashMap;

use super::{NoCallees, lines_from};
use crate::frontend::settings::{Settings, TclArgument};
use crate::languages::tcl::syntax::list::{self, parameter_names};
use crate::languages::tcl::syntax::parts::Parts;
use crate::languages::tcl::syntax::{
    Block, Command, Form, Part, Store, Word, parse_procedure, place_of, tail,
};

const PROC: &str = "proc ";
/// These bound the work for one name. Past them, nothing is known of the procedure.
const LONGEST_DEFINITION: usize = 64 << 10;
const MOST_DEFINITIONS: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Procedure {
    /// What it makes of each argument.
    pub roles: Vec<TclArgument>,
    /// Whether it may set variables in its caller that the call does not name.
    pub sets_unnamed: bool,
    pub reaches_caller: bool,
}

impl Procedure {
    /// What holds whichever of two definitions is called.
    pub fn or(self, other: Self) -> Self {
        let common = |(one, other)| if one == other { one } else { TclArgument::Value };
        Self {
            roles: self.roles.into_iter().zip(other.roles).map(common).collect(),
            sets_unnamed: self.sets_unnamed || other.sets_unnamed,
            reaches_caller: self.reaches_caller || other.reaches_caller,
        }
    }

    fn of(parameter_list: &str, body: &Block<'_>) -> Option<Self> {
        let parameters = parameter_names(parameter_list)?;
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
        // A default stands in for the name or the script that a call leaves out.
        for (name, written) in parameters.iter().zip(list::split(parameter_list)?) {
            if list::split(&written)?.get(1).is_some_and(|default| !default.is_empty()) {
                indices.remove(name);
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
        let reaches_caller =
            sets_unnamed || parts.commands().any(|it| matches!(it.name, "upvar" | "uplevel"));
        Some(Self { roles, sets_unnamed, reaches_caller })
    }
}

/// Where the procedures of one text are defined, by their names without namespace. Only one that
/// is asked for is parsed.
pub(super) struct Procedures(FxHashMap<Box<str>, Vec<usize>>);

impl Procedures {
    pub fn of(text: &str) -> Self {
        let mut starts = FxHashMap::<_, Vec<_>>::default();
        for (start, name) in definitions(text) {
            starts.entry(name.into()).or_default().push(start);
        }
        Self(starts)
    }

    /// `text` is the one that was given to [`Procedures::of`].
    pub fn get(&self, name: &str, text: &str) -> Option<Procedure> {
        let (starts, settings) = (self.0.get(name)?, Settings::default());
        let defined_at = |&start: &usize| {
            let end = text.floor_char_boundary(start + LONGEST_DEFINITION);
            let store = Store::for_text("");
            let command = parse_procedure(&text[start..end], &settings, &store, &NoCallees)?;
            let [_, _, list, body] = command.words else { return None };
            Procedure::of(list.literal()?, &body.body()?.block)
        };
        let unread = Procedure { roles: Vec::new(), sets_unnamed: true, reaches_caller: true };
        if starts.len() > MOST_DEFINITIONS {
            return Some(unread);
        }
        let each = starts.iter().map(|start| defined_at(start).unwrap_or(unread.clone()));
        each.reduce(Procedure::or)
    }
}

/// The start and the name of each `proc` command of a text, found without parsing it.
fn definitions(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines_from(text, PROC).filter_map(|rest| {
        let start = place_of(rest, text).start - PROC.len();
        let before = text[..start].trim_end_matches(':').trim_end_matches([' ', '\t']);
        let name = rest.split_ascii_whitespace().next()?;
        let starts_command = before.is_empty() || before.ends_with(['\n', '\r', ';', '{']);
        starts_command.then(|| (start, tail(name.trim_matches(['"', '{', '}']))))
    })
}

/// The variables whose value a command runs as it is.
fn run_variables<'a>(command: &Command<'a>) -> Vec<(&'a str, TclArgument)> {
    use TclArgument::{Expression, Script};
    let words = command.words;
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
                word.parts,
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

#[cfg(test)]
mod tests {
    use super::Procedures;
    use crate::frontend::settings::TclArgument::{Script, Value};

    #[test]
    fn a_procedure_is_read_wherever_its_command_starts() {
        let text = "namespace eval a {proc once {lock body} {uplevel 1 $body}}\n\
            # proc remark {body} {eval $body}\n\
            ::proc a::twice {body} {eval $body}; proc twice {text} {puts $text}\n\
            proc open {body} {eval $body\n";
        let roles = |name| Procedures::of(text).get(name, text).map(|it| it.roles);
        assert_eq!(roles("once"), Some(vec![Value, Script]));
        assert_eq!(roles("twice"), Some(vec![Value]));
        assert_eq!(roles("open"), Some(vec![]));
        assert_eq!(roles("remark"), None);
    }
}
