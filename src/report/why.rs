//! Shows how a variable got its value.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anstyle::AnsiColor;
use serde_json::{Value, json};

use super::fold::painted;
use super::paint::Paint;
use super::text;
use crate::frontend::verdict::{Assignment, Gate, Place, Verdict};

/// A longer statement or condition is cut.
const STATEMENT_CHARACTERS: usize = 120;

pub(crate) struct Trail<'a> {
    pub name: &'a str,
    pub assignments: &'a [Assignment],
    /// How an absolute path is reported.
    pub shown: &'a dyn Fn(&Path) -> PathBuf,
}

impl Trail<'_> {
    /// A line for each assignment, and with `has_details` its conditions and its result below.
    pub fn text(&self, has_details: bool, paint: Paint) -> String {
        let mut out = String::new();
        for assignment in self.assignments {
            let statement = shortened(&assignment.statement);
            let word = match assignment.runs {
                Some(true) => "runs",
                Some(false) => "does not run",
                None => "may run",
            };
            let word = painted(Verdict::of(assignment.runs), word, paint);
            let _ = match &assignment.place {
                Some(place) => {
                    writeln!(out, "{}: {word}: {statement}", paint.bold(self.place(place)))
                }
                None => writeln!(out, "{}", paint.bold(statement)),
            };
            if has_details {
                self.write_details(&mut out, assignment, paint);
            }
        }
        out
    }

    fn write_details(&self, out: &mut String, assignment: &Assignment, paint: Paint) {
        for gate in &assignment.gates {
            let verdict = painted(gate.verdict, gate.verdict.word(), paint);
            let (condition, place) = (shortened(&gate.condition), self.place(&gate.place));
            let _ = writeln!(out, "  {condition} is {verdict} ({place})");
            for reason in &gate.reasons {
                let reason = format!("└ {}", text::line(reason));
                let _ = writeln!(out, "  {}", paint.colour(AnsiColor::Cyan, reason));
            }
        }
        if let Some(value) = &assignment.value {
            let _ = writeln!(out, "  → {} is {}", text::line(self.name), text::line(value));
        }
    }

    pub fn json(&self) -> impl Iterator<Item = Value> {
        let path = |place: &Place| Some(text::exact_path(&(self.shown)(place.path.as_ref()?)));
        let gate = move |gate: &Gate| {
            json!({
                "path": path(&gate.place),
                "line": gate.place.line,
                "condition": gate.condition,
                "verdict": gate.verdict,
                "reasons": gate.reasons,
            })
        };
        self.assignments.iter().map(move |assignment| {
            json!({
                "variable": self.name,
                "path": assignment.place.as_ref().and_then(path),
                "line": assignment.place.as_ref().map(|place| place.line),
                "statement": assignment.statement,
                "runs": assignment.runs,
                "value": assignment.value,
                "conditions": assignment.gates.iter().map(gate).collect::<Vec<_>>(),
            })
        })
    }

    fn place(&self, place: &Place) -> String {
        let path = place.path.as_ref().map_or("-".into(), |path| text::path(&(self.shown)(path)));
        format!("{path}:{}", place.line)
    }
}

fn shortened(code: &str) -> String {
    let line = text::line(code);
    match line.char_indices().nth(STATEMENT_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}
