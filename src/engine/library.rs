//! The public library: one script in memory, in any encoding that the command line reads.

use super::catalog::{Selection, Selector};
use super::finding::{Condition, Finding};
use super::fix::Plan;
use crate::frontend::layout::{Choice, Origin, Style, Value};
use crate::frontend::settings::Settings;
use crate::frontend::{Refusal, Script};
use crate::languages::Language;
use crate::project::Project;
use crate::text::limits;
use crate::text::source::Source;

/// Lints a script. The findings are sorted by position, and a syntax error is one of them.
///
/// ```
/// use condlint::{Language, Options};
///
/// let script = "if(ENV{CI})\nendif()\n";
/// let findings = condlint::check(script, Language::CMake, &Options::default())?;
/// assert_eq!(findings[0].rule, "cmake/env-always-false");
/// assert_eq!((findings[0].range.line, findings[0].range.column), (1, 4));
/// # Ok::<(), condlint::Error>(())
/// ```
pub fn check(
    script: impl AsRef<[u8]>,
    language: Language,
    options: &Options,
) -> Result<Vec<Finding>, Error> {
    with_script(script.as_ref(), options, |script| {
        let found = crate::engine::lint::lint(language, script);
        let found = found.map_err(|refusal| Error::refused(refusal, script.source))?;
        Ok(found.iter().map(|diagnostic| Finding::new(diagnostic, script.source)).collect())
    })
}

/// Applies fixes until none is left, and leaves the layout alone.
///
/// ```
/// use condlint::{Language, Options};
///
/// let mut options = Options::default();
/// options.unsafe_fixes = true;
/// let fixed = condlint::fix("if(ENV{CI})\nendif()\n", Language::CMake, &options)?;
/// assert_eq!(fixed.script, b"if(DEFINED ENV{CI})\nendif()\n");
/// assert!(fixed.remaining.is_empty());
/// # Ok::<(), condlint::Error>(())
/// ```
pub fn fix(
    script: impl AsRef<[u8]>,
    language: Language,
    options: &Options,
) -> Result<Fixed, Error> {
    with_script(script.as_ref(), options, |script| {
        let plan = Plan { unsafe_fixes: options.unsafe_fixes, style: None };
        let fixed = crate::engine::fix::fix(language, script, plan);
        let fixed = fixed.map_err(|refusal| Error::refused(refusal, script.source))?;
        let source = fixed.source.as_ref().unwrap_or(script.source);
        let remaining = fixed.remaining.iter().map(|found| Finding::new(found, source)).collect();
        Ok(Fixed { script: source.encode(), remaining })
    })
}

/// Normalises a script's layout. A script with a syntax error is refused.
///
/// ```
/// use condlint::{Language, Options};
///
/// let script = "ifdef DEBUG\nCFLAGS += -g\nendif\n";
/// let formatted = condlint::format(script, Language::Make, &Options::default())?;
/// assert_eq!(formatted, b"ifdef DEBUG\n  CFLAGS += -g\nendif\n");
/// # Ok::<(), condlint::Error>(())
/// ```
pub fn format(
    script: impl AsRef<[u8]>,
    language: Language,
    options: &Options,
) -> Result<Vec<u8>, Error> {
    with_script(script.as_ref(), options, |script| {
        let mut style = Style::default();
        if let Some(columns) = options.indent {
            style.offer_width(
                Style::valid_indent(columns).map_err(Error::new)?,
                Origin::Configuration,
            );
            style.offer(Choice::Tabs, Value::Usual, Origin::Configuration);
        }
        let formatted = crate::engine::format::format(language, script, style);
        let formatted = formatted.map_err(|refusal| Error::refused(refusal, script.source))?;
        Ok(formatted.as_ref().unwrap_or(script.source).encode())
    })
}

/// Says what each condition of a script evaluates to.
///
/// ```
/// use condlint::{Language, Options, Verdict};
///
/// let script = "set jobs 4\nif {$jobs > 8} {puts many}\n";
/// let conditions = condlint::fold(script, Language::Tcl, &Options::default())?;
/// assert_eq!((conditions[0].line, conditions[0].verdict), (2, Verdict::False));
/// # Ok::<(), condlint::Error>(())
/// ```
pub fn fold(
    script: impl AsRef<[u8]>,
    language: Language,
    options: &Options,
) -> Result<Vec<Condition>, Error> {
    with_script(script.as_ref(), options, |script| {
        let rows = crate::engine::lint::fold(language, script);
        let rows = rows.map_err(|refusal| Error::refused(refusal, script.source))?;
        Ok(rows.iter().map(|row| Condition::new(row, script.source)).collect())
    })
}

/// What the command line's flags of the same names decide. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Rule names, languages or `all`. `None` runs the default rules.
    pub select: Option<Vec<String>>,
    /// Whether [`fix`] also applies repairs that change what the script does.
    pub unsafe_fixes: bool,
    /// The columns per level for [`format()`], at most 16. `None` follows the script's own habit.
    pub indent: Option<usize>,
    /// Whether the script runs alone, so that a name that nothing sets is unset.
    pub closed: bool,
    /// Names and values that are given from outside, as with `-D`.
    pub defines: Vec<(String, String)>,
}

/// The result of [`fix`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The mended script, in its original encoding.
    pub script: Vec<u8>,
    /// The findings that no fix mended, placed in the mended script.
    pub remaining: Vec<Finding>,
}

/// Why a script could not be worked on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The line at fault, from 1, if there is one.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl Error {
    fn new(cause: impl ToString) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    fn refused(refusal: Refusal, source: &Source) -> Self {
        Self { line: refusal.position(source).map(|position| position.line), cause: refusal.cause }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "line {line}: {}", self.cause),
            None => formatter.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}

/// Works on a thread of its own, since the caller's stack may be too small for deep nesting.
fn with_script<T: Send>(
    bytes: &[u8],
    options: &Options,
    work: impl FnOnce(Script<'_>) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new(limits::too_large()));
    }
    let settings = settings(options).map_err(Error::new)?;
    let source = Source::decode(bytes.to_vec()).map_err(Error::new)?;
    let project = Project::empty();
    let script = Script { source: &source, path: None, settings: &settings, project: &project };
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        let worker = builder.spawn_scoped(scope, move || work(script)).map_err(Error::new)?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn settings(options: &Options) -> Result<Settings, String> {
    options.indent.map(Style::valid_indent).transpose()?;
    let parse_all = |names: &Vec<String>| names.iter().map(|name| Selector::parse(name)).collect();
    let select: Option<Result<_, _>> = options.select.as_ref().map(parse_all);
    let selection = Selection { select: select.transpose()?, ..Selection::default() };
    Ok(Settings {
        selected: Some(Selection::resolve([&selection])),
        closed: options.closed,
        defines: options.defines.clone(),
        ..Settings::default()
    })
}
