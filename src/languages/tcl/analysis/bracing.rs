//! Whether an expression can be put in braces and still mean what its author did.

use rustc_hash::FxHashSet;

use super::File;
use crate::frontend::diagnostic::Edit;
use crate::languages::tcl::builtins::number::Dialect;
use crate::languages::tcl::syntax::list::parameter_names;
use crate::languages::tcl::syntax::{self, Command, Node, Part, Quoting, Word, tail};
use crate::text::source::Span;

/// The variables whose value may be a piece of an expression, and not an operand.
#[derive(Default)]
pub(super) struct Formulas<'a> {
    /// Those that the file gives a text with operators or substitutions in it.
    written: FxHashSet<&'a str>,
    parameters: FxHashSet<&'a str>,
}

impl<'a> File<'a> {
    /// The edit that puts words in braces as `text`, unless that changes what they ask.
    pub fn bracing(&self, words: &[Word<'_>], text: &str) -> Option<[Edit; 1]> {
        let span = Span::new(words.first()?.start, words.last()?.span().end);
        let is_parameter = |name| self.formulas().parameters.contains(name);
        // A condition that is nothing but a parameter is how a procedure takes a test.
        let is_passed = text
            .trim_matches([' ', '!', '(', ')', '{', '}'])
            .strip_prefix('$')
            .is_some_and(|name| is_parameter(name.trim_start_matches('{')));
        let is_plain = !is_passed && !words.iter().any(|word| self.holds_formula(word));
        (is_plain && self.is_braceable(text)).then(|| [Edit::replace(span, format!("{{{text}}}"))])
    }

    pub fn is_braceable(&self, text: &str) -> bool {
        // A backslash in a word is undone before `expr` sees it, and in braces it is not.
        let has_escape = text.replace("\\\n", "").contains('\\');
        let store = syntax::Store::for_text(text);
        let is_valid = syntax::parse_expression(text, self.settings, &store)
            .is_ok_and(|expression| expression.root.is_ok_and(|root| !hides_substitution(&root)));
        is_valid && !has_escape && syntax::fits_in_braces(text)
    }

    /// Whether a word is unbraced so that a value in it is read as an expression.
    pub fn holds_formula(&self, word: &Word<'_>) -> bool {
        word.parts.iter().any(|part| match part {
            Part::Text(text) => text.contains("\\$") || text.contains("\\["),
            Part::Variable(variable) => self.formulas().written.contains(tail(variable.name)),
            Part::Command(block) => word.parts.len() == 1 && block.commands.iter().any(builds_text),
        })
    }

    fn formulas(&self) -> &Formulas<'a> {
        self.formulas.get_or_init(|| {
            let mut formulas = Formulas::default();
            for command in self.parts.commands() {
                match (command.name, command.words) {
                    ("set" | "append" | "foreach", [_, name, value, ..]) if is_formula(value) => {
                        let names = name.inner().split('(').next().unwrap_or_default();
                        formulas.written.extend(names.split_ascii_whitespace().map(tail));
                    }
                    ("proc" | "method", [_, _, list, _]) => formulas
                        .parameters
                        .extend(parameter_names(list.inner()).unwrap_or_default()),
                    _ => {}
                }
            }
            formulas
        })
    }
}

fn is_formula(value: &Word<'_>) -> bool {
    let has_operator = |text: &str| {
        text.contains(['$', '[', '<', '>', '=', '&', '|', '+', '*', '!'])
            || [" eq ", " ne ", " in ", " - ", " / "].iter().any(|operator| text.contains(operator))
    };
    match value.literal() {
        Some(text) => has_operator(text) && Dialect::Either.truth(text).is_err(),
        None => value.parts.iter().any(|part| match part {
            Part::Text(text) => has_operator(text),
            Part::Variable(_) => false,
            Part::Command(block) => block.commands.iter().any(|inner| inner.name == "join"),
        }),
    }
}

fn builds_text(command: &Command<'_>) -> bool {
    matches!(command.name, "list" | "concat" | "format" | "subst" | "join")
        || command.name == "string" && matches!(command.literal(1), Some("map" | "cat"))
}

/// In `"{$name} eq {root}"` the quotes substitute the variable, and braces would not.
fn hides_substitution(node: &Node<'_>) -> bool {
    node.word()
        .is_some_and(|word| word.quoting == Quoting::Braced && word.text.contains(['$', '[']))
        || node.children().any(hides_substitution)
}
