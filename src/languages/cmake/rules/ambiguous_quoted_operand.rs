//! A quoted operand that CMake looks up or takes for an operator, unless CMP0054 is NEW.

use super::causes::{declared_version, first_for_all, standing_for};
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::{Analysis, Role, Test, Word};
use crate::languages::cmake::builtins::policy::{Policy, Status};
use crate::languages::cmake::builtins::text::constant_truth;
use crate::languages::cmake::builtins::variables::{is_compiler_id, is_identifier, is_platform};
use crate::languages::cmake::syntax::shape::{Class, keyword};

pub(super) static RULE: Rule = Rule {
    name: "cmake/ambiguous-quoted-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/ambiguous-quoted-operand.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    // `IN_LIST` fails under the policies of any version that lacks CMP0054, so a file that uses it
    // does not run under those.
    let needs_new_policies = analysis
        .tests
        .iter()
        .flat_map(|test| test.keywords.iter().flatten())
        .any(|operator| operator.policy.is_some() && operator.class.is_binary());
    let (mut collisions, mut doubts) = (Vec::new(), Vec::new());
    for test in &analysis.tests {
        let (is_old, state) = match test.facts.policies.status(Policy::QuotedArguments) {
            Status::Old => (true, "is OLD here"),
            Status::Unset => (true, "is not set here"),
            Status::Unknown if !needs_new_policies => {
                (false, "depends on the file that includes this one")
            }
            Status::Unknown | Status::New => continue,
        };
        // One setting mends the whole condition, so it gets one finding, for its plainest case.
        let ambiguous = test
            .words
            .iter()
            .filter(|word| word.is_quoted)
            .filter_map(|word| Some((word, ambiguity(analysis, test, word, is_old)?)));
        let Some((word, (message, is_certain))) =
            ambiguous.min_by_key(|(word, (_, is_certain))| (!is_certain, word.literal.is_none()))
        else {
            continue;
        };
        let mut finding = Diagnostic::new(&RULE, word.span, message)
            .note(format!(
                "policy CMP0054 {state}; unless it is NEW, quotes do not stop `if` from looking a \
                 word up"
            ))
            .help(if is_old {
                "require CMake 3.1 or later, or add `cmake_policy(SET CMP0054 NEW)`"
            } else {
                "add `cmake_policy(SET CMP0054 NEW)`, or give condlint the version with \
                 `--cmake-version`"
            });
        if let Some(place) =
            word.seen.filter(|_| word.names_a_set_variable()).and_then(|seen| seen.value.place)
        {
            finding = finding.label(place, "the variable is set here");
        }
        match (is_old, is_certain && !analysis.only_remarks(test)) {
            (true, true) => collisions.push(finding),
            (true, false) => doubts.push((test.id, finding)),
            // Whatever loads a module today is hardly older than CMP0054.
            (false, true)
                if !analysis.surroundings.lies_in_a_project()
                    && !is_loaded_under_new_policy(analysis) =>
            {
                findings.push(finding.severity(Severity::Note))
            }
            (false, _) => {}
        }
    }
    let first_doubt = doubts.first().map(|(id, _)| *id);
    // Where no variable is seen to collide, the old version is the one fault.
    let first = first_for_all(collisions).or_else(|| {
        let span = declared_version(analysis, first_doubt?)?;
        // A folder that repeats the old version of its project adds nothing to it.
        let inherited = analysis.surroundings.policies;
        if inherited.minimum.is_some() && inherited.status(Policy::QuotedArguments) != Status::New {
            return None;
        }
        let finding = Diagnostic::new(
            &RULE,
            span,
            "with so old a version, `if` looks up quoted operands as variables",
        )
        .note("policy CMP0054 is NEW from CMake 3.1, and CMake 4 refuses a minimum below 3.5");
        let finding = finding.severity(Severity::Note);
        Some(finding.help("require CMake 3.5 or later, or add `cmake_policy(SET CMP0054 NEW)`"))
    });
    findings
        .extend(first.map(|first| standing_for(first, doubts.into_iter().map(|(_, doubt)| doubt))));
}

fn is_loaded_under_new_policy(analysis: &Analysis<'_>) -> bool {
    let policies = analysis.surroundings.policies_of_loaders();
    policies.is_some_and(|policies| policies.status(Policy::QuotedArguments) == Status::New)
}

/// What can go wrong, and whether the variable is known to exist at this point.
fn ambiguity(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
    is_old: bool,
) -> Option<(String, bool)> {
    if let Some(operator) = word.literal.and_then(keyword).filter(|_| is_old) {
        // At the end it finds no operand, and stays text.
        let has_operand = test.words.get(word.index + 1).is_some_and(|it| it.bare() != Some(")"));
        let message =
            format!("\"{}\" can be taken for the operator despite its quotes", operator.word);
        return Some((message, has_operand));
    }
    let compares_text = match word.role {
        Role::Truth => word.literal.is_none_or(|text| constant_truth(text).is_none()),
        Role::Compared(operator, _) => {
            !matches!(operator.class, Class::Numeric | Class::Version) || word.literal.is_some()
        }
        _ => false,
    };
    // Only CMake 4 defines these two, and it has no OLD behaviour.
    let is_defined_by_cmake = |name: &str| is_platform(name) && !matches!(name, "AIX" | "WASI");
    let is_variable = |name: &str| {
        is_identifier(name) && (is_defined_by_cmake(name) || analysis.surroundings.sets(name))
    };
    let other = test.comparison(word).map(|(_, other)| other);
    let is_asked_for =
        |name: &str| is_old && other.is_none_or(|other| other.content.contains(name));
    if let Some(name) = word.literal {
        let message = format!("\"{name}\" is replaced by the value of the variable `{name}`");
        // A test that decides the variable's value comes before it has one.
        let is_its_result = || {
            let writes = analysis.accesses().writes(name).unwrap_or_default();
            !writes.is_empty()
                && writes.iter().all(|(id, _)| analysis.order().block(test.id).contains(id))
        };
        // A local of another function is out of sight, and a word among arguments is mostly a keyword.
        let is_visible = || {
            analysis.surroundings.uses(name).any(|used| used.is_shared)
                || analysis.writes_before(name, test.id).next().is_some()
        };
        let is_on_the_way = || {
            analysis.surroundings.is_named_nearby(name) && is_visible() && !is_its_result()
                || analysis.surroundings.is_option(name)
        };
        let is_in_scope =
            || is_platform(name) || word.names_a_set_variable() || is_old && is_on_the_way();
        // An unquoted expansion is looked up too, and has a rule of its own.
        let is_alone = !other.is_some_and(Word::is_unquoted_expansion);
        return (compares_text && is_variable(name)).then(|| (message, is_alone && is_in_scope()));
    }
    let value = word.value().filter(|_| compares_text)?;
    if let Some(name) = value.texts.iter().map(|known| &*known.text).find(|text| is_variable(text))
    {
        return Some((
            format!(
                "this can expand to `{name}`, which is then replaced by the value of that variable"
            ),
            is_asked_for(name) || value.only().is_some(),
        ));
    }
    let message = "this can expand to `MSVC`, which is then replaced by the value of that variable";
    word.reference.is_some_and(is_compiler_id).then(|| (message.into(), is_asked_for("MSVC")))
}
