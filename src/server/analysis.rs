//! The findings and verdicts of an open document.

use super::context::{Context, Trouble};
use crate::engine::lint;
use crate::frontend::Script;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::verdict::Folded;
use crate::workspace::baseline::Baseline;
use crate::workspace::run::Job;

#[derive(Default)]
pub(super) struct Analysis {
    pub findings: Vec<Diagnostic>,
    pub conditions: Vec<Folded>,
}

impl Analysis {
    pub fn of(context: &Context<'_>, with_verdicts: bool) -> Result<Self, Trouble> {
        let &Job { language, script, target, workspace, .. } = context.job;
        let mut findings = lint::lint(language, script).map_err(|it| context.refused(it))?;
        if let Some(path) = &target.config.baseline {
            Baseline::load(path, workspace)?.filter(script.path, script.source, &mut findings);
        }
        let mut conditions = Vec::new();
        let is_syntax_error = |found: &Diagnostic| found.rule.name_parts().1 == "syntax-error";
        // Text is half-typed most of the time, and then what follows the error is misread.
        if let Some(first) = findings.iter().position(is_syntax_error) {
            findings.truncate(first + 1);
        } else if with_verdicts {
            let in_world = Script { settings: &context.world(), ..script };
            conditions = lint::fold(language, in_world).unwrap_or_default();
        }
        Ok(Self { findings, conditions })
    }
}
