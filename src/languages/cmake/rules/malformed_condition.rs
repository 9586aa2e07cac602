//! A condition that CMake rejects.

use crate::frontend::diagnostic::{Diagnostic, Edit, Fix};
use crate::frontend::rule::{Rule, Severity};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::variables::is_identifier;
use crate::languages::cmake::syntax::shape::{Class, OPERATORS, Term, keyword};
use crate::text::source::Span;
use crate::text::spelling::closest;

pub(super) static RULE: Rule = Rule {
    name: "cmake/malformed-condition",
    severity: Severity::Error,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/malformed-condition.md"),
};

const REJECTED: &str = "CMake stops here with \"Unknown arguments specified\"";

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    for test in &analysis.tests {
        let Some(fault) = &test.shape.fault else {
            // A fault that only the values bring about belongs to the rules about them.
            if let Some((span, cause)) = test.facts.failure.as_ref().filter(|_| {
                test.words.iter().any(|word| word.literal.is_none() && word.seen.is_none())
            }) {
                findings.push(
                    Diagnostic::new(&RULE, *span, cause)
                        .note("CMake stops here with a syntax error"),
                );
            }
            continue;
        };
        let leftovers: Vec<_> =
            fault.leftovers.iter().filter_map(|term| test.word(*term)).collect();
        let is_open = test.facts.verdict != Verdict::Error && test.words.iter().any(is_expansion);
        let is_old_keyword = test.facts.policies.status(Policy::QuotedArguments) != Status::New
            && leftovers.iter().any(|word| {
                word.is_quoted
                    && (keyword(word.content).is_some() || is_open && word.literal.is_none())
            });
        let finding = match leftovers
            .iter()
            .find_map(|word| glued_operator(test, word).or_else(|| misspelt_operator(test, word)))
        {
            Some(finding) => finding,
            None if is_old_keyword || is_open && may_be_completed(test) => continue,
            None if is_open => {
                let finding = misplaced_keyword(test)
                    .unwrap_or_else(|| missing_piece(test, &fault.leftovers));
                findings.push(
                    finding
                        .severity(Severity::Warning)
                        .note(format!("{REJECTED}, unless an expansion is empty or a list")),
                );
                continue;
            }
            None => {
                misplaced_keyword(test).unwrap_or_else(|| missing_piece(test, &fault.leftovers))
            }
        };
        findings.push(finding.note(if fault.is_erased {
            "CMake 4 stops here with an error; CMake 3 silently takes this group for false"
        } else {
            REJECTED
        }));
    }
}

fn is_expansion(word: &Word<'_>) -> bool {
    !word.is_quoted && word.literal.is_none()
}

/// Whether an expansion may supply the operator that seems to be missing. One that is compared or
/// tested, or is part of a word other than `VERSION_${x}`, stands for a value. None helps a last
/// operator to its operand.
fn may_be_completed(test: &Test<'_>) -> bool {
    let class = |index: Option<usize>| Some((*test.keywords.get(index?)?)?.class);
    let is_a_value = |word: &Word<'_>| {
        let (before, after) = (class(word.index.checked_sub(1)), class(Some(word.index + 1)));
        let rest = word.content.trim_start_matches("VERSION_").trim_start_matches("STR");
        !(rest.starts_with('$') && rest.ends_with('}'))
            || before.is_some_and(|it| it.is_binary() || it.is_unary())
            || after.is_some_and(Class::is_binary)
            || after == Some(Class::Not)
                && class(Some(word.index + 2)).is_some_and(Class::is_binary)
    };
    let ends_open = class(test.words.len().checked_sub(1))
        .is_some_and(|it| it.is_binary() || it.is_unary() || it == Class::Junction);
    !ends_open && test.words.iter().any(|word| is_expansion(word) && !is_a_value(word))
}

/// An operator and its number in one word, as in `VERSION_LESS3.5`.
fn glued_operator(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let text = word.bare().filter(|_| word.index > 0 && test.keywords[word.index - 1].is_none())?;
    let (start, number) = text.split_at(text.find(|letter: char| letter.is_ascii_digit())?);
    keyword(start).filter(|operator| operator.class.is_binary())?;
    Some(
        Diagnostic::new(&RULE, word.span, format!("`{text}` is one word, and so no operator"))
            .help(format!("write `{start} {number}`"))
            .fix(Fix::repair([Edit::insert(word.span.start + start.len(), " ")])),
    )
}

fn misspelt_operator(test: &Test<'_>, word: &Word<'_>) -> Option<Diagnostic> {
    let text = word.bare().filter(|text| keyword(text).is_none())?;
    let sides = || test.neighbours(word).filter(|other| other.index.abs_diff(word.index) == 1);
    let is_numeric = sides().any(|side| side.content.parse::<i64>().is_ok());
    let equal = if is_numeric { "EQUAL" } else { "STREQUAL" };
    let upper = text.to_ascii_uppercase();
    let (meant, is_negated) = match upper.as_str() {
        "&&" | "&" => ("AND", false),
        "||" | "|" => ("OR", false),
        "!" => ("NOT", false),
        "==" | "=" | "EQ" | "EQUALS" | "IS" => (equal, false),
        "!=" | "<>" | "NE" | "NEQ" | "NOTEQUAL" | "NOT_EQUAL" | "STRNOTEQUAL" | "STRNEQUAL" => {
            (equal, true)
        }
        "<" | "LT" | "LESS_THAN" => ("LESS", false),
        ">" | "GT" | "GREATER_THAN" => ("GREATER", false),
        "<=" => ("LESS_EQUAL", false),
        ">=" => ("GREATER_EQUAL", false),
        "=~" | "MATCH" => ("MATCHES", false),
        "IN" => ("IN_LIST", false),
        _ if word.index + 1 == test.words.len() || word.names_a_set_variable() => return None,
        _ => (
            keyword(&upper).map(|operator| operator.word).or_else(|| {
                closest(
                    &upper.replace("_OR_", "_").replace("_THAN", ""),
                    OPERATORS.iter().map(|operator| operator.word).filter(|word| word.len() > 4),
                )
            })?,
            false,
        ),
    };
    let is_order =
        keyword(meant).is_some_and(|operator| operator.class == Class::Numeric) && meant != upper;
    let is_dotted = |side: &Word<'_>| {
        side.content.contains('.')
            && side.content.split('.').all(|part| part.parse::<u32>().is_ok())
    };
    let is_version = is_order
        && !is_numeric
        && sides().any(|side| {
            side.content.to_ascii_uppercase().contains("VERSION")
                || (is_dotted(side) && side.content.matches('.').count() > 1)
        });
    let has_one_reading = match meant {
        // `&&` binds tighter than `||`, and `AND` does not.
        "AND" | "OR" => !mixes_junctions(test, word),
        "IN_LIST" => test.words.get(word.index + 1).is_some_and(|list| list.bare().is_some()),
        // 3.10 may be a number or a version, and text has an order of its own.
        _ => {
            !is_order
                || is_numeric
                || is_version
                || sides()
                    .all(|side| side.literal.is_none() || side.bare().is_some_and(is_identifier))
        }
    };
    let meant = &*if is_version { format!("VERSION_{meant}") } else { meant.to_owned() };
    let mut edits = vec![Edit::replace(word.span, meant)];
    if is_negated {
        edits.insert(
            0,
            Edit::insert(test.words.get(word.index.checked_sub(1)?)?.span.start, "NOT "),
        );
    }
    // The replacement is clear only where it leaves no other operator in doubt.
    let is_clear = !is_negated
        || (word.index < 2
            || test.keywords[word.index - 2].is_some_and(|before| before.class != Class::Not))
            && test.keywords[word.index - 1].is_none();
    let help = if is_negated {
        format!("write `NOT left {meant} right`")
    } else {
        format!("write `{meant}`")
    };
    let message = if meant == upper {
        format!("operators are upper case, so `{text}` is not one")
    } else {
        format!("`{text}` is not an operator in CMake")
    };
    Some(
        Diagnostic::new(&RULE, word.span, message)
            .help(help)
            .fix((is_clear && has_one_reading).then(|| Fix::repair(edits))),
    )
}

/// Whether the group of a word joins its operands in both ways, in whatever spelling.
fn mixes_junctions(test: &Test<'_>, word: &Word<'_>) -> bool {
    let (mut depth, mut own_depth, mut junctions) = (0, 0, Vec::new());
    for other in &test.words {
        match other.bare().unwrap_or_default().to_ascii_uppercase().as_str() {
            "(" => depth += 1,
            ")" => depth -= 1,
            "&&" | "&" | "AND" => junctions.push((depth, "AND")),
            "||" | "|" | "OR" => junctions.push((depth, "OR")),
            _ => {}
        }
        if other.index == word.index {
            own_depth = depth;
        }
    }
    ["AND", "OR"].iter().all(|junction| junctions.contains(&(own_depth, junction)))
}

fn misplaced_keyword(test: &Test<'_>) -> Option<Diagnostic> {
    test.keywords.windows(2).zip(test.words.windows(2)).find_map(|(keywords, words)| {
        let (first, second, both) = (keywords[0]?, keywords[1]?, words[0].span.to(words[1].span));
        match (first.class, second.class) {
            (Class::Not, Class::Not) => Some(
                Diagnostic::new(&RULE, both, "the first `NOT` takes the second for its operand")
                    .help("remove both, or write `NOT (NOT ...)`")
                    .fix(test.words.get(words[1].index + 1).map(|next| {
                        Fix::repair([Edit::delete(Span::new(both.start, next.span.start))])
                    })),
            ),
            (Class::Not, class) if class.is_binary() && words[0].index > 0 => Some(
                Diagnostic::new(&RULE, both, "`NOT` goes before the whole comparison")
                    .help(format!("write `NOT left {} right`", second.word)),
            ),
            (own, next) if own.is_unary() && (next.is_binary() || next == Class::Junction) => Some(
                Diagnostic::new(
                    &RULE,
                    words[0].span,
                    format!(
                        "`{}` is an operator here, and takes `{}` for its operand",
                        first.word, second.word
                    ),
                )
                .help(format!(
                    "if a variable is meant, rename it or write `\"${{{}}}\"`",
                    first.word
                )),
            ),
            _ => None,
        }
    })
}

fn missing_piece(test: &Test<'_>, leftovers: &[Term]) -> Diagnostic {
    let operator = |term: &Term| {
        test.word(*term).and_then(|word| Some((word.span, test.keywords[word.index]?)))
    };
    match (leftovers.iter().find_map(operator), leftovers) {
        (Some((span, operator)), _) => {
            Diagnostic::new(&RULE, span, format!("`{}` lacks an operand", operator.word))
        }
        (None, [first, second, ..]) => Diagnostic::new(
            &RULE,
            test.span_of(*second),
            "no operator joins this to what comes before",
        )
        .label(test.span_of(*first), "complete without it")
        .help("add `AND`, `OR` or a comparison"),
        _ => Diagnostic::new(&RULE, test.span, "this condition cannot be read"),
    }
}
