//! A condition that CMake accepts and reads in another way than it looks.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::{Class, Node, spells_a_condition};

pub(super) static RULE: Rule = Rule {
    name: "cmake/misread-operator",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/misread-operator.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for (test, word) in
        analysis.operands().filter(|(test, word)| test.shape.fault.is_none() && !word.is_quoted)
    {
        // A check's result may be named after a flag such as `-std=c11`.
        let is_a_name = |_: &Diagnostic| {
            let name = word.bare().filter(|name| name.contains(['=', ',']) && name.contains('-'));
            name.is_some_and(|name| {
                analysis.computes(name)
                    || analysis.may_fit_a_pattern(name)
                    || analysis.surroundings.sets(name)
            })
        };
        let finding = foreign_operator(test, word).filter(|it| !is_a_name(it));
        findings.extend(finding.or_else(|| shadowed_variable(word)));
    }
    findings.extend(analysis.operands().filter_map(|(_, word)| quoted_condition(word)));
    for test in analysis.tests.iter().filter(|test| test.shape.fault.is_none()) {
        findings.extend(
            test.shape.nodes.iter().filter_map(|node| result_as_operand(analysis, test, node)),
        );
    }
}

/// `!X` and `a==b` are single words, and so names of variables.
fn foreign_operator(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let is_first = word.role == Role::Truth
        || test
            .comparison(word)
            .is_some_and(|(_, other)| word.index < other.index && !other.is_unquoted_expansion());
    if let Some(rest) = word
        .content
        .strip_prefix('!')
        .filter(|rest| is_first && (is_identifier(rest) || rest.starts_with("${")))
    {
        let fix = (!test.follows_not(word))
            .then(|| Fix::repair([Edit::replace(word.span, format!("NOT {rest}"))]));
        return Some(
            Diagnostic::new(&RULE, word.span, "`!` does not negate in CMake")
                .note(format!("`{}` is the name of a variable that nobody sets", word.content))
                .help(format!("write `NOT {rest}`"))
                .fix(fix),
        );
    }
    if word.role != Role::Truth || is_identifier(word.content) {
        return None;
    }
    let symbols = ["==", "!=", "&&", "||", ">=", "<=", "=", ">", "<", ","];
    let symbol = symbols.into_iter().find(|symbol| {
        word.content.contains(symbol)
            && !word.content.contains("$<")
            && !word.content.ends_with('>')
            && !word.content.contains('@')
    })?;
    Some(
        Diagnostic::new(&RULE, word.span, format!("`{symbol}` is not an operator in CMake"))
            .note(
                "the whole word is the name of a variable that nobody sets, so it is always false",
            )
            .help("use `STREQUAL`, `EQUAL`, `LESS`, `AND` and so on, with blanks around them"),
    )
}

fn quoted_condition(word: &Word<'_>) -> Option<Diagnostic> {
    (word.role == Role::Truth && word.is_quoted && spells_a_condition(word.content)).then(|| {
        Diagnostic::new(&RULE, word.span, "in quotes this is one word, and so always false")
            .note("the operators within it are not evaluated")
            .help("remove the quotes")
    })
}

/// A constant wins over a variable of the same name.
fn shadowed_variable(word: &Word<'_>) -> Option<Diagnostic> {
    let name = word.bare().filter(|name| word.role == Role::Truth && is_identifier(name))?;
    let truth = constant_truth(name).filter(|_| word.names_a_set_variable())?;
    Some(
        Diagnostic::new(
            &RULE,
            word.span,
            format!("`{name}` is the constant {truth} here, not the variable"),
        )
        .help("rename the variable"),
    )
}

/// Parentheses and comparisons give 0 or 1, which the next operator then takes as its text.
fn result_as_operand(analysis: &Analysis<'_>, test: &Test<'_>, node: &Node) -> Option<Diagnostic> {
    let word = node.operator.word;
    let results: Vec<_> = [node.left, node.right]
        .into_iter()
        .flatten()
        .filter_map(|term| Some((term, test.shape.node(term)?)))
        .collect();
    let &[(term, inner)] = &results[..] else { return None };
    let span = test.span_of(term);
    if inner.operator.class == Class::Open
        && (node.operator.class.is_unary() || node.operator.class.is_binary())
    {
        let content = inner.right.and_then(|content| test.shape.node(content));
        if content.is_some_and(|content| is_choice_of_texts(test, content)) {
            return Some(
                Diagnostic::new(
                    &RULE,
                    span,
                    format!("`{word}` gets the 0 or 1 of this group, not each of its values"),
                )
                .help("write one comparison for each value, or use `MATCHES` or `IN_LIST`"),
            );
        }
        let content = analysis.text(inner.right.and_then(|content| test.word(content))?.span);
        let gap = if test.words[node.at].span.end == span.start { " " } else { "" };
        let next = test.words.get(inner.tokens.end);
        let end = if next.is_some_and(|next| next.span.start == span.end && next.content != ")") {
            " "
        } else {
            ""
        };
        // Against 0 or 1, the truth of the word may be just what is wanted.
        let mut sides =
            [node.left, node.right].into_iter().flatten().filter_map(|side| test.word(side));
        let may_want_truth = sides.any(|side| matches!(side.content, "0" | "1"));
        return Some(
            Diagnostic::new(
                &RULE,
                span,
                format!("the parentheses turn `{content}` into 0 or 1 before `{word}` sees it"),
            )
            .help("remove the parentheses")
            .fix(
                (!may_want_truth)
                    .then(|| Fix::repair([Edit::replace(span, format!("{gap}{content}{end}"))])),
            ),
        );
    }
    (node.operator.class.is_binary() && inner.operator.class.is_binary()).then(|| {
        Diagnostic::new(
            &RULE,
            span,
            format!("comparisons do not chain: `{word}` gets the 0 or 1 of this one"),
        )
        .help("write two comparisons and join them with `AND`")
    })
}

fn is_choice_of_texts(test: &Test<'_>, node: &Node) -> bool {
    let last = node.right.and_then(|last| test.word(last));
    node.operator.class == Class::Junction
        && last.is_some_and(|last| last.literal.is_some() && last.variable().is_none())
}
