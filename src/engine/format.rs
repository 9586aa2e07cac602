//! Runs a language's formatter, and has the result checked before it counts.

use super::fix::left_alone;
use crate::frontend::layout::{Decision, House, Style};
use crate::frontend::{Change, Refusal, Script};
use crate::languages::Language;
use crate::text::source::Source;

/// Lines that have moved can show a style that was hidden before, so a text that changed is laid
/// out again, at most so often.
const MORE_PASSES: usize = 3;

/// The first pass over a script. Its text is not checked yet, and must not be written.
pub(crate) struct Draft {
    text: Option<String>,
    pub decisions: Vec<Decision>,
}

impl Draft {
    pub fn new(language: Language, script: Script<'_>, style: Style) -> Result<Self, Refusal> {
        let mut house = house(language, script, style);
        let text = language.frontend().format(script, &mut house)?;
        let text = (text != script.source.text).then_some(text);
        Ok(Self { text, decisions: house.into_decisions() })
    }

    pub fn differs(&self) -> bool {
        self.text.is_some()
    }

    /// The formatted text, if it differs.
    pub fn finish(
        self,
        language: Language,
        script: Script<'_>,
        style: Style,
    ) -> Result<Option<Source>, Refusal> {
        let Some(text) = self.text else { return Ok(None) };
        let mut source = script.source.with_text(text);
        for _ in 0..MORE_PASSES {
            match Self::new(language, Script { source: &source, ..script }, style) {
                Ok(Self { text: Some(text), .. }) => source = source.with_text(text),
                _ => break,
            }
        }
        if !language.frontend().preserves(script, &source.text, Change::Layout) {
            return Err(left_alone("the new layout would change the script's meaning"));
        }
        Ok(Some(source))
    }
}

/// The formatted text, if it differs.
pub(crate) fn format(
    language: Language,
    script: Script<'_>,
    style: Style,
) -> Result<Option<Source>, Refusal> {
    Draft::new(language, script, style)?.finish(language, script, style)
}

/// Every value that formatting applies to a script, in any pass.
pub(crate) fn decisions(language: Language, script: Script<'_>, style: Style) -> Vec<Decision> {
    let Ok(Draft { text, mut decisions }) = Draft::new(language, script, style) else {
        return Vec::new();
    };
    if let Some(source) = text.map(|text| script.source.with_text(text))
        && let Ok(next) = Draft::new(language, Script { source: &source, ..script }, style)
    {
        decisions.extend(next.decisions);
        decisions.sort_unstable();
        decisions.dedup_by_key(|decision| (decision.choice, decision.value));
    }
    decisions
}

/// Has the project's style learnt before one of its scripts is rewritten, so that no result
/// depends on the order of the run.
pub(crate) fn before_writing(language: Language, script: Script<'_>) {
    house(language, script, Style::default()).poll();
}

fn house(language: Language, script: Script<'_>, style: Style) -> House<'_> {
    House::new(language.name(), language.frontend(), script, style)
}
