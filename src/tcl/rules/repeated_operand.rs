//! The same test twice in one run of `&&` or `||`.

use super::File;
use crate::diagnostic::Diagnostic;
use crate::rule::{Rule, Severity};
use rustc_hash::FxHashMap;

use crate::tcl::syntax::Level;

pub(super) static RULE: Rule = Rule {
    name: "tcl/repeated-operand",
    severity: Severity::Warning,
    on_by_default: true,
    page: include_str!("../../../rules/tcl/repeated-operand.md"),
};

pub(super) fn check(file: &File<'_>, findings: &mut Vec<Diagnostic>) {
    let mut earlier = FxHashMap::default();
    for (node, _) in
        file.outline.nodes.iter().filter(|(node, _)| node.level().is_some_and(Level::is_logical))
    {
        for operand in node.children().filter(|operand| operand.literal().is_none()) {
            let Some(fingerprint) = file.fingerprint(operand) else {
                earlier = FxHashMap::default();
                continue;
            };
            let first = *earlier.entry(fingerprint).or_insert(operand.span);
            if first != operand.span {
                findings.push(
                    Diagnostic::new(&RULE, operand.span, "this test is made twice")
                        .label(first, "it is first made here")
                        .help("was one of them meant to test something else?"),
                );
            }
        }
        earlier = FxHashMap::default();
    }
}
