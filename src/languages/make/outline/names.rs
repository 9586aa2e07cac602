//! Which variables a file names, and in what ways.

use rustc_hash::FxHashMap;

use crate::languages::make::syntax::{
    Expression, Form, Function, Line, Makefile, Part, is_space, trim, words,
};
use crate::text::source::Span;

/// Whether text is a `subst` that takes out every quote.
fn removes_quotes(expression: &Expression) -> bool {
    expression.call().is_some_and(|call| match (call.function, call.arguments.as_slice()) {
        (Function::Strip, [inner]) => removes_quotes(inner),
        (Function::Subst, [from, to, _]) => from.literal() == Some("\"") && to.parts.is_empty(),
        _ => false,
    })
}

/// Whether text has a quote in it, or runs a program that may print one.
pub(in crate::languages::make) fn may_hold_quote(expression: &Expression) -> bool {
    if removes_quotes(expression) {
        return false;
    }
    const PLAIN_PROGRAMS: &str =
        "uname arch id whoami hostname which command getconf nproc pwd basename dirname expr test";
    const PLAIN_IN_GIT: [&str; 4] = ["rev-parse", "describe", "branch", "symbolic-ref"];
    let mut found = false;
    expression.walk(&mut |part| match part {
        Part::Text(text, _) => found |= text.contains(['"', '\'']),
        Part::Call(call) if matches!(call.function, Function::Shell | Function::File) => {
            let mut command = words(call.arguments[0].leading_text());
            found |= match command.next().unwrap_or_default() {
                "git" => !command.next().is_some_and(|word| PLAIN_IN_GIT.contains(&word)),
                program => !words(PLAIN_PROGRAMS).any(|plain| plain == program),
            };
        }
        _ => {}
    });
    found
}

/// Whether a name has no small letters, as those of variables seldom have.
pub(in crate::languages::make) fn is_shouted(name: &str) -> bool {
    name.len() > 1 && !name.contains(|letter: char| letter.is_ascii_lowercase())
}

/// The name that a line of text starts by assigning.
pub(in crate::languages::make) fn assigned_name(line: &str) -> Option<&str> {
    let (before, _) = line.split_once('=')?;
    let mut names = words(before.trim_end_matches([':', '+', '?', '!']))
        .skip_while(|word| matches!(*word, "override" | "export" | "private"));
    names.next().filter(|name| names.next().is_none() && !name.contains(['$', ':']))
}

/// The literal names that `$(eval NAME = ...)` assigns, each with its call.
pub(in crate::languages::make) fn assigned_by_eval(
    expression: &Expression,
) -> impl Iterator<Item = (&str, Span)> {
    let mut found = Vec::new();
    expression.walk(&mut |part| {
        if let Part::Call(call) = part
            && call.function == Function::Eval
        {
            found.extend(
                assigned_name(call.arguments[0].leading_text()).map(|name| (name, call.span)),
            );
        }
    });
    found.into_iter()
}

/// How one file uses one name.
#[derive(Default)]
pub(in crate::languages::make) struct Usage<'a> {
    /// The offsets of its references and `ifdef`s, in order.
    pub mentions: Vec<usize>,
    /// How many of those are in the test of a directive.
    pub tests: usize,
    /// The lines that assign it, globally or for a target.
    pub assignments: Vec<&'a Line>,
    /// Whether `foreach` or `let` binds it.
    pub is_bound: bool,
    /// Whether its value is used as the name of another variable.
    pub holds_name: bool,
    /// Whether `$(value)` reads it, so that its text may be anything.
    pub is_read_raw: bool,
    /// Whether its expansion is the whole text of an `$(eval)`.
    pub is_evaluated: bool,
}

impl Usage<'_> {
    pub fn is_mentioned_in(&self, span: Span) -> bool {
        let first = self.mentions.partition_point(|&offset| offset < span.start);
        self.mentions.get(first).is_some_and(|&offset| offset < span.end)
    }

    pub fn is_assigned_in(&self, span: Span) -> bool {
        let first = self.assignments.partition_point(|line| line.span.start < span.start);
        self.assignments.get(first).is_some_and(|line| line.span.start < span.end)
    }
}

pub(in crate::languages::make) type Usages<'a> = FxHashMap<&'a str, Usage<'a>>;

pub(in crate::languages::make) fn usages(makefile: &Makefile) -> Usages<'_> {
    let mut usages = Usages::default();
    for line in &makefile.lines {
        let test = line.directive().and_then(|directive| directive.test.as_ref());
        if let Some(Form::Defined(name)) = test.map(|test| &test.form)
            && let Some(literal) = name.literal()
        {
            mention(&mut usages, literal, name.span, true);
        }
        if let Some(assignment) = line.assignment() {
            match assignment.name.literal() {
                Some(name) => usages.entry(name).or_default().assignments.push(line),
                None => note_name(&mut usages, &assignment.name),
            }
        }
        line.each_expression(|expression, _| {
            expression.walk(&mut |part| note_part(&mut usages, part, test.is_some()));
        });
    }
    usages
}

fn note_part<'a>(usages: &mut Usages<'a>, part: &'a Part, is_test: bool) {
    match part {
        Part::Reference(reference) => match reference.variable() {
            Some(name) => mention(usages, name, reference.span, is_test),
            None => note_name(usages, &reference.name),
        },
        Part::Call(call) => {
            let first = &call.arguments[0];
            if call.function == Function::Call {
                // As in `$(call add_define,DEBUG)`, which reads the variable by its name.
                for argument in &call.arguments[1..] {
                    let name = argument.literal().map(trim).filter(|name| is_shouted(name));
                    name.inspect(|name| mention(usages, name, call.span, false));
                }
            }
            match (call.function, first.literal()) {
                (Function::Foreach | Function::Let, Some(names)) => {
                    words(names).for_each(|name| usages.entry(name).or_default().is_bound = true);
                }
                (Function::Value, Some(name)) => usages.entry(name).or_default().is_read_raw = true,
                (Function::Call | Function::Origin | Function::Flavor, Some(name)) => {
                    mention(usages, trim(name), call.span, is_test);
                }
                (Function::Value | Function::Call | Function::Origin | Function::Flavor, None) => {
                    note_name(usages, first);
                }
                (Function::Eval, _) => {
                    if let Some(name) = sole_variable(first, is_space) {
                        usages.entry(name).or_default().is_evaluated = true;
                    }
                }
                _ => {}
            }
        }
        _ => {}
    }
}

/// The variable that text expands, if it is one reference or `call` and otherwise filler.
pub(in crate::languages::make) fn sole_variable(
    text: &Expression,
    is_filler: fn(char) -> bool,
) -> Option<&str> {
    let is_filler = |text: &str| text.chars().all(is_filler);
    let mut parts = text.parts.iter().filter(|part| !part.text().is_some_and(is_filler));
    match parts.next().filter(|_| parts.next().is_none())? {
        Part::Reference(reference) => reference.variable(),
        Part::Call(call) if call.function == Function::Call => {
            call.arguments[0].literal().map(trim)
        }
        _ => None,
    }
}

fn mention<'a>(usages: &mut Usages<'a>, name: &'a str, span: Span, is_test: bool) {
    let usage = usages.entry(name).or_default();
    usage.mentions.push(span.start);
    usage.tests += usize::from(is_test);
}

fn note_name<'a>(usages: &mut Usages<'a>, name: &'a Expression) {
    if let Some(holder) = name.variable() {
        usages.entry(holder).or_default().holds_name = true;
    }
}
