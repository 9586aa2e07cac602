//! The Tcl front end.

mod analysis;
mod builtins;
mod detect;
mod eval;
mod fold;
mod format;
mod outline;
mod rules;
mod syntax;

use std::path::Path;

use self::outline::{Surroundings, TclOutliner};
use self::syntax::Purpose;
use crate::frontend::layout::{Choice, House};
use crate::frontend::rule::Rule;
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Assignment, Folded, Reduction};
use crate::frontend::world::WorldError;
use crate::frontend::{Change, Checked, Frontend, Refusal, Script};
use crate::project::Project;
use crate::project::outline::Outliner;

pub(crate) struct Tcl;

impl Frontend for Tcl {
    fn rules(&self) -> Vec<&'static Rule> {
        rules::ALL.iter().map(|&(rule, _)| rule).collect()
    }

    fn claims_name(&self, file_name: &str) -> bool {
        detect::has_tcl_suffix(file_name)
    }

    fn claims_shebang(&self, line: &str) -> bool {
        detect::runs_tcl(line)
    }

    fn claims_restart(&self, start: &str) -> bool {
        detect::restarts_in_tcl(start)
    }

    fn suspects(&self, path: &Path) -> bool {
        detect::may_be_tcl(path)
    }

    fn recognises(&self, script: Script<'_>) -> bool {
        let is_sourced = || Surroundings::of(script).is_sourced();
        script.path.is_some_and(|path| detect::is_tcl(path, &script.source.text, is_sourced))
    }

    fn outliner(&self) -> &'static dyn Outliner {
        &TclOutliner
    }

    fn reason_to_skip(&self, file_name: &str, text: &str) -> Option<&'static str> {
        detect::reason_to_skip(file_name, text)
    }

    fn check(&self, script: Script<'_>) -> Result<Checked, Refusal> {
        let text = &script.source.text;
        let surroundings = Surroundings::of(script);
        let store = syntax::Store::for_text(text);
        let tree = syntax::parse_for(Purpose::Lint(&surroundings), text, script.settings, &store)?;
        let diagnostics =
            rules::run(&analysis::File::new(text, &tree, script.settings, &surroundings));
        Ok(Checked { diagnostics, comments: tree.comments })
    }

    fn layout_choices(&self) -> &'static [Choice] {
        format::CHOICES
    }

    fn format(&self, script: Script<'_>, house: &mut House<'_>) -> Result<String, Refusal> {
        format::format(&script.source.text, script.settings, house)
    }

    fn preserves(&self, before: Script<'_>, after: &str, change: Change) -> bool {
        format::equivalence::preserves(&before.source.text, after, before.settings, change)
    }

    fn fold(&self, script: Script<'_>) -> Result<Vec<Folded>, Refusal> {
        let text = &script.source.text;
        let store = syntax::Store::for_text(text);
        let tree = syntax::parse_for(Purpose::Fold, text, script.settings, &store)?;
        Ok(fold::rows(text, &tree, script.settings))
    }

    fn why(&self, script: Script<'_>, name: &str) -> Result<Vec<Assignment>, Refusal> {
        let store = syntax::Store::for_text(&script.source.text);
        let tree = syntax::parse_for(Purpose::Fold, &script.source.text, script.settings, &store)?;
        Ok(fold::assignments(script, &tree, name))
    }

    fn describe_world(&self, settings: &Settings, _: &Project) -> Result<Vec<String>, WorldError> {
        Ok(fold::heading(settings).into_iter().collect())
    }

    fn eval(&self, condition: &str, settings: &Settings) -> Result<Reduction, String> {
        eval::reduce(syntax::pasted_condition(condition), settings)
    }
}
