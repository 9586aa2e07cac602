//! CMake: parsing, evaluation, rules and layout.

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

use self::analysis::Analysis;
use self::eval::{Purpose, evaluate};
use self::outline::Surroundings;
use crate::frontend::diagnostic::Diagnostic;
use crate::frontend::layout::{Choice, House};
use crate::frontend::rule::{Rule, Severity, run_selected};
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Assignment, Folded, Reduction};
use crate::frontend::world::WorldError;
use crate::frontend::{Change, Checked, Frontend, Refusal, Script};
use crate::project::Project;
use crate::project::outline::Outliner;

pub(crate) struct CMake;

impl Frontend for CMake {
    fn rules(&self) -> Vec<&'static Rule> {
        rules::RULES.iter().map(|(rule, _)| *rule).collect()
    }

    fn claims_name(&self, file_name: &str) -> bool {
        file_name == "CMakeLists.txt" || file_name.ends_with(".cmake")
    }

    fn claims_shebang(&self, line: &str) -> bool {
        let mut words = line.split_ascii_whitespace();
        words.any(|word| word.rsplit(['/', '!']).next() == Some("cmake"))
            && words.any(|word| word == "-P")
    }

    fn suspects(&self, path: &Path) -> bool {
        let name = path.file_name().and_then(|name| name.to_str());
        name.is_some_and(|name| name.starts_with("CMakeLists") && name.ends_with(".txt"))
    }

    /// A part of a `CMakeLists.txt` that has been moved into a file beside it.
    fn recognises(&self, script: Script<'_>) -> bool {
        let includes = |path: &Path| {
            let lists = script.project.files.read(&path.with_file_name(eval::LISTS_FILE))?;
            let (file, name) = (syntax::lex(&lists.text), path.file_name()?.to_str()?);
            let mut loads = file.commands.iter().filter(|command| command.builtin == "include");
            Some(loads.any(|load| load.span().of(file.text).contains(name)))
        };
        script.path.and_then(includes) == Some(true)
    }

    fn reason_to_skip(&self, file_name: &str, text: &str) -> Option<&'static str> {
        detect::reason_to_skip(file_name, text)
    }

    fn outliner(&self) -> &'static dyn Outliner {
        &outline::outliner::CMakeOutliner
    }

    fn check(&self, script: Script<'_>) -> Result<Checked, Refusal> {
        let tree = syntax::parse(&script.source.text)?;
        let surroundings = Surroundings::of(script, &tree.file);
        let facts = evaluate(script, &tree, Purpose::Lint(&surroundings));
        let analysis = Analysis::new(&tree, &facts, &surroundings);
        let findings = run_selected(rules::RULES, script.settings, |check, findings| {
            check(&analysis, findings)
        });
        let mut diagnostics = rules::without_repeats(&analysis, rules::without_symptoms(findings));
        let is_error = |found: &Diagnostic| found.severity == Severity::Error;
        if !diagnostics.is_empty() && surroundings.is_expected_to_fail()
            || diagnostics.iter().any(is_error) && surroundings.is_data()
        {
            diagnostics.clear();
        }
        rules::clear_stale_echoes(&analysis, &mut diagnostics);
        // Past a stray quote, what looks like code may be the text of a string.
        if !tree.file.errors.is_empty() {
            let is_other = |found: &&mut Diagnostic| found.rule.name != rules::SYNTAX_ERROR.name;
            diagnostics.iter_mut().filter(is_other).for_each(|found| found.fix = None);
        }
        Ok(Checked { diagnostics, comments: tree.file.comments.clone() })
    }

    fn layout_choices(&self) -> &'static [Choice] {
        format::CHOICES
    }

    fn format(&self, script: Script<'_>, house: &mut House<'_>) -> Result<String, Refusal> {
        // Only the full parser can say what is wrong.
        let error =
            || parse_strictly(script).err().unwrap_or(Refusal::of_file("the blocks do not nest"));
        format::format(&script.source.text, house).ok_or_else(error)
    }

    fn preserves(&self, before: Script<'_>, after: &str, change: Change) -> bool {
        format::equivalence::preserves(&before.source.text, after, change)
    }

    fn fold(&self, script: Script<'_>) -> Result<Vec<Folded>, Refusal> {
        fold::fold(script)
    }

    fn why(&self, script: Script<'_>, name: &str) -> Result<Vec<Assignment>, Refusal> {
        fold::why(script, name)
    }

    fn describe_world(
        &self,
        settings: &Settings,
        project: &Project,
    ) -> Result<Vec<String>, WorldError> {
        fold::describe_world(settings, project)
    }

    fn eval(&self, condition: &str, settings: &Settings) -> Result<Reduction, String> {
        fold::eval(condition, settings)
    }
}

/// Parses a file that must have no syntax error.
fn parse_strictly(script: Script<'_>) -> Result<syntax::Tree<'_>, Refusal> {
    let tree = syntax::parse(&script.source.text)?;
    match tree.file.errors.first() {
        Some(error) => Err(Refusal { span: error.span, cause: error.cause.clone() }),
        None => Ok(tree),
    }
}
