//! A test of a Kconfig symbol that is not declared, or that cannot have the value.

use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::rule::{Rule, Severity};
use crate::languages::cmake::analysis::Analysis;
use crate::languages::cmake::analysis::accesses::Tested;
use crate::languages::cmake::analysis::spelling::is_typo;
use crate::languages::cmake::outline::hearsay::Hearsay;
use crate::project::kconfig::{Type, USUAL_PREFIX as PREFIX};
use crate::project::model::Model;
use crate::text::spelling::extra_word;

pub(super) static RULE: Rule = Rule {
    name: "cmake/kconfig-symbol",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../../rules/cmake/kconfig-symbol.md"),
};

pub(super) fn check(analysis: &Analysis<'_>, findings: &mut Vec<Diagnostic>) {
    let surroundings = analysis.surroundings;
    for tested in analysis.tested().filter(|tested| tested.name.starts_with(PREFIX)) {
        let Some(model) = surroundings.model() else { return };
        if surroundings.is_named_nearby(tested.name) || tested.operand.is_none() {
            continue;
        }
        let kconfig = model.kconfig();
        let Some(symbol) = kconfig.symbol_of(tested.name) else { continue };
        let finding = match kconfig.type_of(symbol) {
            Some(declared) => impossible_value(&tested, declared),
            None => undeclared(analysis, model, &tested, symbol),
        };
        findings.extend(
            finding.filter(|_| {
                !surroundings.is_named_by_another_file(tested.name, |it| it.is_assigned)
            }),
        );
    }
}

fn impossible_value(tested: &Tested<'_, '_>, declared: Type) -> Option<Diagnostic> {
    let (name, (test, word)) = (tested.name, tested.operand?);
    let (operator, other) = test.comparison(word)?;
    let text = other.literal.filter(|_| matches!(operator.word, "STREQUAL" | "EQUAL"))?;
    let (kind, help) = match (declared, text) {
        (Type::Bool | Type::Tristate, "n") => ("switch", format!("write `NOT {name}`")),
        (Type::Bool, "m") => ("bool", format!("write `{name}`")),
        (Type::Int | Type::Hex, "y" | "n") => ("number", "compare it with a number".into()),
        _ => return None,
    };
    let message = format!("`{name}` is a Kconfig {kind}, and is never `{text}`");
    Some(Diagnostic::new(&RULE, other.span, message).help(help))
}

fn undeclared(
    analysis: &Analysis<'_>,
    model: &Model<'_>,
    tested: &Tested<'_, '_>,
    symbol: &str,
) -> Option<Diagnostic> {
    let kconfig = model.kconfig();
    let misspelt = kconfig.symbols().filter(|other| is_typo(symbol, other, true)).min();
    if (misspelt.is_none() && !declares_its_own_symbols(model))
        || analysis.surroundings.hearsay(tested.name) > Hearsay::Remark
    {
        return None;
    }
    let meant = misspelt.or(kconfig.symbols().filter(|it| extra_word(symbol, it).is_some()).min());
    let question: String = meant.iter().map(|it| format!("; was `{PREFIX}{it}` meant?")).collect();
    let message = format!("no Kconfig file declares `{symbol}`{question}");
    let severity = if misspelt.is_some() { Severity::Warning } else { Severity::Note };
    let finding = Diagnostic::new(&RULE, tested.span, message).severity(severity);
    Some(finding.help("test a declared symbol, or remove the test"))
}

/// A module for another system, such as an operating system's, takes many symbols from there.
fn declares_its_own_symbols(model: &Model<'_>) -> bool {
    let symbols = model.script_words().filter_map(|word| word.strip_prefix(PREFIX));
    let (declared, others): (Vec<_>, Vec<_>) = symbols
        .filter(|symbol| !symbol.ends_with('_'))
        .partition(|symbol| model.kconfig().type_of(symbol).is_some());
    declared.len() >= 9 * others.len()
}
