//! The table of rules, a rule's page, and the count of findings by rule.

use std::collections::BTreeMap;
use std::fmt::Write;

use anstyle::AnsiColor;
use serde::Serialize;

use super::paint::Paint;
use super::{FileReport, each_finding};
use crate::engine::catalog;
use crate::frontend::rule::{Rule, Severity};

/// A row of `rules --output-format json`.
#[derive(Serialize)]
pub(crate) struct Described {
    rule: &'static str,
    severity: Severity,
    default: bool,
    fix: bool,
    summary: String,
}

pub(crate) fn described() -> impl Iterator<Item = Described> {
    catalog::rules().iter().map(|rule| Described {
        rule: rule.name,
        severity: rule.severity,
        default: rule.on_by_default,
        fix: rule.has_fix(),
        summary: rule.summary(),
    })
}

pub(crate) fn table(paint: Paint) -> String {
    let width = described().map(|row| row.rule.len()).max().unwrap_or(0);
    let heading = format!("{:width$}  severity  default  fix  summary", "rule");
    let mut out = format!("{}\n", paint.bold(heading));
    for row in described() {
        let severity = paint.severity(row.severity, format!("{:8}", row.severity.word()));
        let default = if row.default { "on" } else { "off" };
        let fix = if row.fix { "yes" } else { "" };
        let _ =
            writeln!(out, "{:width$}  {severity}  {default:7}  {fix:3}  {}", row.rule, row.summary);
    }
    out
}

/// The page as Markdown, with the rule's defaults under its title.
pub(crate) fn page(rule: &Rule, paint: Paint) -> String {
    let mut out = String::new();
    let mut is_code = false;
    for (index, line) in rule.page.lines().enumerate() {
        let is_fence = line.starts_with("```");
        is_code ^= is_fence;
        let _ = match line {
            _ if is_fence => writeln!(out, "{}", paint.dim(line)),
            _ if is_code => writeln!(out, "{}", paint.colour(AnsiColor::Cyan, line)),
            _ if line.starts_with('#') => writeln!(out, "{}", paint.bold(line)),
            _ => writeln!(out, "{line}"),
        };
        if index == 0 {
            let default = if rule.on_by_default { "on" } else { "off" };
            let _ = writeln!(out, "\nSeverity: {}; {default} by default.", rule.severity.word());
        }
    }
    out
}

/// A row of `--statistics`.
#[derive(Serialize)]
pub(crate) struct Tally {
    rule: &'static str,
    count: usize,
    /// How many of the findings have a fix, safe or not.
    fixable: usize,
}

/// The rules that found something, the commonest first.
pub(crate) fn tallies(files: &[FileReport]) -> Vec<Tally> {
    let mut by_rule = BTreeMap::new();
    for (_, finding) in each_finding(files) {
        let rule = finding.rule;
        let tally = by_rule.entry(rule).or_insert(Tally { rule, count: 0, fixable: 0 });
        tally.count += 1;
        tally.fixable += usize::from(finding.fix.is_some());
    }
    let mut tallies: Vec<_> = by_rule.into_values().collect();
    tallies.sort_by_key(|tally| std::cmp::Reverse(tally.count));
    tallies
}

pub(crate) fn statistics(tallies: &[Tally], paint: Paint) -> String {
    let digits = tallies.first().map_or(0, |tally| tally.count.to_string().len());
    let mut out = String::new();
    for Tally { rule, count, fixable } in tallies {
        let _ = write!(out, "{}  {rule}", paint.bold(format!("{count:digits$}")));
        let _ = match fixable {
            0 => writeln!(out),
            _ => writeln!(out, " {}", paint.dim(format!("({fixable} with a fix)"))),
        };
    }
    out
}
