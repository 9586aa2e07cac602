//! The Make front end. It claims no file yet.

use crate::language::{Change, Checked, Frontend, Refusal, Script};
use crate::rule::Rule;
use crate::settings::{Settings, Style};
use crate::source::Span;
use crate::verdict::{Folded, Reduction};

pub(crate) struct Make;

fn unsupported() -> Refusal {
    Refusal { span: Span::default(), cause: "Make is not supported yet".into() }
}

impl Frontend for Make {
    fn rules(&self) -> Vec<&'static Rule> {
        Vec::new()
    }
    fn claims_name(&self, _: &str) -> bool {
        false
    }
    fn claims_shebang(&self, _: &str) -> bool {
        false
    }
    fn reason_to_skip(&self, _: &str, _: &str) -> Option<&'static str> {
        None
    }
    fn check(&self, _: Script<'_>) -> Result<Checked, Refusal> {
        Err(unsupported())
    }
    fn format(&self, _: Script<'_>, _: Style) -> Result<String, Refusal> {
        Err(unsupported())
    }
    fn preserves(&self, _: Script<'_>, _: &str, _: Change) -> bool {
        false
    }
    fn fold(&self, _: Script<'_>) -> Result<Vec<Folded>, Refusal> {
        Err(unsupported())
    }
    fn eval(&self, _: &str, _: &Settings) -> Result<Reduction, String> {
        Err(unsupported().cause)
    }
}
