//! An `if` whose words do not fit its grammar.

use super::File;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::rule::{Rule, Severity};
use crate::source::Span;
use crate::tcl::syntax::{Command, Form, IfFault, Quoting, Word};

pub(super) static RULE: Rule = Rule {
    name: "tcl/malformed-if",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/malformed-if.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    for (block, _) in &file.outline.blocks {
        for (index, command) in block.commands.iter().enumerate() {
            let (words, fault) = match &command.form {
                Form::If(chain) => (&command.words[..], chain.fault),
                _ => (&command.words[..1], None),
            };
            let next = block.commands.get(index + 1);
            let malformed = || fault.map(|(word, fault)| finding(file, command, word, fault, next));
            findings.extend(words.iter().find_map(glued_keyword).or_else(malformed));
        }
    }
}

fn glued_keyword(word: &Word<'_>) -> Option<Diagnostic> {
    let length = word.text.bytes().take_while(u8::is_ascii_lowercase).count();
    let (keyword, rest) = word.text.split_at(length);
    if !rest.starts_with(['{', '('])
        || !matches!(
            keyword,
            "if" | "elseif" | "else" | "then" | "while" | "for" | "foreach" | "switch"
        )
    {
        return None;
    }
    let span = Span::new(word.start, word.start + length + 1);
    Some(
        Diagnostic::new(&RULE, span, format!("a blank is missing after `{keyword}`"))
            .note("only white space ends a word, so Tcl does not see the keyword")
            .fix(
                rest.starts_with('{')
                    .then(|| Fix::repair([Edit::insert(word.start + length, " ")])),
            ),
    )
}

fn finding(
    file: &File<'_>,
    command: &Command<'_>,
    index: usize,
    fault: IfFault,
    next: Option<&Command<'_>>,
) -> Diagnostic {
    let word = &command.words[index];
    let at_word = |message: &str| Diagnostic::new(&RULE, word.span(), message);
    match fault {
        IfFault::ElseIf => {
            let span = word.span().to(command.words[index + 1].span());
            Diagnostic::new(&RULE, span, "`else if` is spelt `elseif` in Tcl")
                .note("Tcl takes `if` for the body of `else`, and stops at the words after it")
                .fix(Fix::repair([Edit::replace(span, "elseif")]))
        }
        IfFault::MisspeltElseif => at_word(&format!("`{}` is spelt `elseif` in Tcl", word.text))
            .fix(Fix::repair([Edit::replace(word.span(), "elseif")])),
        IfFault::NoCondition => at_word(&format!("this `{}` has no condition", word.text)),
        IfFault::NoBody => {
            let is_last = index + 1 == command.words.len();
            match next.filter(|next| is_last && next.words[0].quoting == Quoting::Braced) {
                Some(body) => at_word("the body must start on this line")
                    .note("a line ending ends the command, so Tcl finds no script to run")
                    .help("move the opening brace up")
                    .fix(file.joining(command, body)),
                None => at_word("a body is missing after this"),
            }
        }
        IfFault::SplitCondition => at_word("the condition is spread over several words")
            .note("Tcl takes the first word for the condition, and this operator for the body")
            .help("put the whole condition in one pair of braces"),
        IfFault::Comment => at_word("this `#` starts no comment")
            .note("a comment can start only where a command can, so these are arguments of `if`")
            .help("write `;#` after the last body, or move the comment into one"),
        IfFault::ExtraWord => at_word("`elseif` or `else` was expected here")
            .note("Tcl stops with \"extra words after else clause\""),
    }
}
