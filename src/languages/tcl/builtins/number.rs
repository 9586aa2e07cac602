//! Which text is a number or a boolean, and how Tcl writes a number.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::trim;
use crate::frontend::settings::Version;
use crate::text::limits;

/// The versions of Tcl that may run a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::tcl) enum Dialect {
    Eight,
    Nine,
    Either,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::languages::tcl) enum Number {
    Integer(BigInt),
    Double(f64),
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::languages::tcl) enum Reading {
    Number(Number),
    /// It is no number.
    Text,
    /// The versions disagree, or the number is past the limit.
    Unsure,
}

impl Dialect {
    pub fn of(version: Option<Version>) -> Self {
        match version {
            Some(version) if version <= Version(8, 6) => Self::Eight,
            Some(version) if version >= Version(9, 0) => Self::Nine,
            _ => Self::Either,
        }
    }

    pub fn read(self, text: &str) -> Reading {
        let text = trim(text);
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        if unsigned.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("nan(")) {
            return Reading::Unsure;
        }
        if unsigned.is_empty() || prefix_length(unsigned) != unsigned.len() {
            return Reading::Text;
        }
        if unsigned.len() > limits::TCL_INTEGER_BITS / 3 {
            return Reading::Unsure;
        }
        let may_differ =
            unsigned.len() > 1 && (unsigned.starts_with('0') || unsigned.contains('_'));
        let number = magnitude(unsigned, self != Self::Eight);
        if self == Self::Either && may_differ && number != magnitude(unsigned, false) {
            return Reading::Unsure;
        }
        match number {
            Some(number) if text.starts_with('-') => Reading::Number(number.negated()),
            Some(number) => Reading::Number(number),
            None => Reading::Text,
        }
    }

    /// The truth of a text. `Err` means that it has none, and `None` that it is not sure.
    pub fn truth(self, text: &str) -> Result<Option<bool>, NotBoolean> {
        match self.read(text) {
            Reading::Number(number) if number.is_nan() => Err(NotBoolean),
            Reading::Number(number) => Ok(Some(!number.is_zero())),
            Reading::Text => boolean_word(text).map(Some).ok_or(NotBoolean),
            Reading::Unsure => Ok(None),
        }
    }
}

pub(in crate::languages::tcl) struct NotBoolean;

/// The value of `true`, `no` and the like, or of a prefix that fits only one of them.
pub(in crate::languages::tcl) fn boolean_word(text: &str) -> Option<bool> {
    let words = [
        ("true", true),
        ("yes", true),
        ("on", true),
        ("false", false),
        ("no", false),
        ("off", false),
    ];
    let mut fitting = words.into_iter().filter(|(word, _)| {
        word.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text))
    });
    let (_, value) = fitting.next()?;
    fitting.next().is_none().then_some(value)
}

/// The length of the unsigned number that starts a text, by the wider grammar of Tcl 9.
pub(in crate::languages::tcl) fn prefix_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    if let Some(radix) = radix(text).filter(|&radix| digits(&bytes[2..], radix) > 0) {
        return 2 + digits(&bytes[2..], radix);
    }
    let whole = digits(bytes, 10);
    let mut length = whole;
    if bytes.get(whole) == Some(&b'.') && whole + digits(&bytes[whole + 1..], 10) > 0 {
        length += 1 + digits(&bytes[whole + 1..], 10);
    }
    if length == 0 {
        let starts = |name: &&str| {
            text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        return ["infinity", "inf", "nan"].into_iter().find(starts).map_or(0, str::len);
    }
    let exponent = match bytes[length..] {
        [b'e' | b'E', b'+' | b'-', ..] => length + 2,
        [b'e' | b'E', ..] => length + 1,
        _ => return length,
    };
    match digits(&bytes[exponent..], 10) {
        0 => length,
        count => exponent + count,
    }
}

fn radix(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Some(16),
        [b'0', b'd' | b'D', ..] => Some(10),
        [b'0', b'o' | b'O', ..] => Some(8),
        [b'0', b'b' | b'B', ..] => Some(2),
        _ => None,
    }
}

/// The length of a run of digits, which may have underscores between them.
fn digits(bytes: &[u8], radix: u32) -> usize {
    let mut length = 0;
    for (index, &byte) in bytes.iter().enumerate() {
        if char::from(byte).is_digit(radix) {
            length = index + 1;
        } else if byte != b'_' || index == 0 {
            break;
        }
    }
    length
}

fn magnitude(text: &str, is_nine: bool) -> Option<Number> {
    if text.contains('_') {
        return is_nine.then(|| magnitude(&text.replace('_', ""), is_nine))?;
    }
    let (digits, radix) = match radix(text) {
        Some(10) if !is_nine => return None,
        Some(radix) => (&text[2..], radix),
        None if !text.bytes().all(|byte| byte.is_ascii_digit()) => {
            return text.parse().ok().map(Number::Double);
        }
        None => (text, if text.starts_with('0') && !is_nine { 8 } else { 10 }),
    };
    let small = i64::from_str_radix(digits, radix).ok().map(BigInt::from);
    small.or_else(|| BigInt::parse_bytes(digits.as_bytes(), radix)).map(Number::Integer)
}

impl Number {
    pub fn negated(self) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(-value),
            Self::Double(value) => Self::Double(-value),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Integer(value) => value.is_zero(),
            Self::Double(value) => *value == 0.0,
        }
    }

    pub fn is_nan(&self) -> bool {
        matches!(self, Self::Double(value) if value.is_nan())
    }

    pub fn to_double(&self) -> f64 {
        match self {
            Self::Integer(value) => value.to_f64().unwrap_or(f64::NAN),
            Self::Double(value) => *value,
        }
    }

    /// The value as a double, if every integer near it is one too.
    pub fn to_exact_double(&self) -> Option<f64> {
        Some(self.to_double()).filter(|value| value.abs() < 2_f64.powi(53))
    }

    /// The inner `None` is for NaN. The outer one is for a huge integer beside a double that it
    /// rounds to, which Tcl's releases order differently.
    pub fn compare(&self, other: &Self) -> Option<Option<Ordering>> {
        let ordering = match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => return Some(Some(left.cmp(right))),
            (Self::Double(left), Self::Double(right)) => return Some(left.partial_cmp(right)),
            _ => self.to_double().partial_cmp(&other.to_double()),
        };
        (ordering != Some(Ordering::Equal) || self.to_exact_double().is_some()).then_some(ordering)
    }
}

/// Whether every release of Tcl writes a double with the digits that [`Number`] does.
pub(in crate::languages::tcl) fn has_one_spelling(value: f64) -> bool {
    // Tcl 8.6 writes the long powers of two with a last digit that reads back wrongly.
    let is_power_of_two = value.is_normal() && value.to_bits() << 12 == 0;
    if is_power_of_two && !(1e-6..1e15).contains(&value.abs()) {
        return false;
    }
    // A value halfway between two shortest spellings may be rounded either way.
    let shortest = format!("{value:e}");
    let decimals = shortest.split(['.', 'e']).nth(1).map_or(0, str::len);
    decimals < 15 || shortest == format!("{value:.decimals$e}")
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match self {
            Self::Integer(value) => return value.fmt(formatter),
            Self::Double(value) => *value,
        };
        if value.is_infinite() {
            return formatter.write_str(if value < 0.0 { "-Inf" } else { "Inf" });
        }
        let scientific = format!("{value:e}");
        let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
        match exponent.parse::<i32>().unwrap_or_default() {
            -4..=16 if value.fract() == 0.0 => write!(formatter, "{value}.0"),
            -4..=16 => write!(formatter, "{value}"),
            exponent => write!(formatter, "{digits}e{exponent:+}"),
        }
    }
}
