//! GNU Make: parsing, evaluation, rules and layout.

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

use self::syntax::{Makefile, Prefix};
use crate::frontend::layout::{Choice, House};
use crate::frontend::rule::Rule;
use crate::frontend::settings::Settings;
use crate::frontend::verdict::{Assignment, Folded, Reduction};
use crate::frontend::world::WorldError;
use crate::frontend::{Change, Checked, Frontend, Refusal, Script};
use crate::project::Project;
use crate::project::outline::Outliner;

pub(crate) struct Make;

impl Frontend for Make {
    fn rules(&self) -> Vec<&'static Rule> {
        rules::all()
    }

    fn claims_name(&self, file_name: &str) -> bool {
        detect::is_makefile_name(file_name)
    }

    fn claims_shebang(&self, line: &str) -> bool {
        let mut programs = line.split_ascii_whitespace().map(|word| word.rsplit(['/', '!']).next());
        let is_file_option =
            |word: &str| word.starts_with('-') && word.ends_with('f') || word == "--file";
        programs.any(|program| matches!(program, Some("make" | "gmake" | "gnumake")))
            && programs.flatten().any(is_file_option)
    }

    fn suspects(&self, path: &Path) -> bool {
        path.file_name().and_then(|name| name.to_str()).is_some_and(detect::may_be_included)
    }

    fn recognises(&self, script: Script<'_>) -> bool {
        let (text, name) =
            (&script.source.text, script.path.and_then(|it| it.file_name()?.to_str()));
        detect::has_conditions_of_make(text)
            && (name.is_some_and(|name| detect::is_plainly_a_fragment(name, text))
                || script.model(&outline::Makefiles).is_some_and(|model| model.is_script()))
    }

    fn reason_to_skip(&self, file_name: &str, text: &str) -> Option<&'static str> {
        detect::reason_to_skip(file_name, text)
    }

    fn outliner(&self) -> &'static dyn Outliner {
        &outline::Makefiles
    }

    fn check(&self, script: Script<'_>) -> Result<Checked, Refusal> {
        let makefile = parse(script, &script.source.text)?;
        Ok(Checked { diagnostics: rules::check(script, &makefile), comments: makefile.comments })
    }

    fn layout_choices(&self) -> &'static [Choice] {
        format::CHOICES
    }

    fn format(&self, script: Script<'_>, house: &mut House<'_>) -> Result<String, Refusal> {
        let makefile = parse(script, &script.source.text)?;
        match makefile.first_error() {
            Some(_) if rules::excuses_errors(script, &makefile) => Ok(script.source.text.clone()),
            Some((span, cause)) => Err(Refusal { span, cause: cause.into() }),
            None => Ok(format::format(&script.source.text, &makefile, house)),
        }
    }

    fn preserves(&self, before: Script<'_>, after: &str, change: Change) -> bool {
        let old = &before.source.text;
        match (parse(before, old), parse(before, after)) {
            (Ok(first), Ok(second)) => {
                format::equivalence::preserves((old, &first), (after, &second), change)
            }
            _ => false,
        }
    }

    fn fold(&self, script: Script<'_>) -> Result<Vec<Folded>, Refusal> {
        Ok(fold::fold(script, &parse(script, &script.source.text)?))
    }

    fn why(&self, script: Script<'_>, name: &str) -> Result<Vec<Assignment>, Refusal> {
        Ok(fold::why::why(script, &parse(script, &script.source.text)?, name))
    }

    fn describe_world(&self, settings: &Settings, _: &Project) -> Result<Vec<String>, WorldError> {
        Ok(settings.world.platform.map(fold::build::heading).unwrap_or_default())
    }

    fn eval(&self, condition: &str, settings: &Settings) -> Result<Reduction, String> {
        fold::reduce::reduce(condition, settings)
    }
}

/// Parses text that stands in a script's place, with the recipe prefix that the project gives it.
fn parse(script: Script<'_>, text: &str) -> Result<Makefile, Refusal> {
    let parse_with =
        |prefix| syntax::parse(text, prefix, &|files| outline::included_prefix(script, files));
    if script.settings.defines.iter().any(|(name, _)| name.starts_with(".RECIPEPREFIX")) {
        return parse_with(Prefix::Unknown);
    }
    let makefile = parse_with(Prefix::TAB)?;
    // Many a fragment is only a list of files, and need not pay for a look at the folders above.
    if makefile.only_assigns() {
        return Ok(makefile);
    }
    match outline::inherited_prefix(script) {
        Prefix::TAB => Ok(makefile),
        prefix => parse_with(prefix),
    }
}
