//! Values and guards in words.

use super::facts::{Guard, Read};
use super::value::Value;
use crate::languages::cmake::syntax::File;
use crate::text::source::Span;

pub(in crate::languages::cmake) fn describe(Read { name, value }: &Read) -> String {
    if value.forgotten_at.is_some() && value.may_be_other {
        return format!("{name} may have been changed by another command");
    }
    if value.may_be_other {
        return if value.place.is_some() {
            format!("{name} is not known before the run")
        } else {
            format!("{name} may be set from outside")
        };
    }
    format!("{name} is {}", describe_value(value))
}

pub(in crate::languages::cmake) fn describe_value(value: &Value) -> String {
    if value.may_be_other {
        return "not known".into();
    }
    let cases: Vec<_> = value.cases().map(|case| case.map_or("unset".into(), quote)).collect();
    cases.join(" or ")
}

/// A value in quotes, cut to a length that fits a message.
pub(in crate::languages::cmake) fn quote(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((cut, _)) => format!("\"{}...\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}

pub(in crate::languages::cmake) fn describe_guard(
    file: &File<'_>,
    guard: Guard,
) -> Option<(Span, String)> {
    match guard {
        Guard::Test { test, holds, .. } => Some((
            file.arguments_span(&file.commands[test]),
            format!("this test was {holds} on the way here"),
        )),
        Guard::Survived(chain) => {
            Some((file.commands[chain].span(), "only some arms of this `if` come back".into()))
        }
        Guard::Values | Guard::Axiom => None,
    }
}
