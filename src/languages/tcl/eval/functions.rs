//! The math functions of `expr` on known numbers.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use super::arithmetic::Outcome;
use crate::languages::tcl::builtins::number::{Dialect, Number};

/// How many arguments a built-in function takes.
pub(super) fn arity(name: &str) -> Option<RangeInclusive<usize>> {
    match name {
        "rand" => Some(0..=0),
        "max" | "min" => Some(1..=usize::MAX),
        "abs" | "bool" | "ceil" | "entier" | "floor" | "int" | "isqrt" | "round" | "sqrt"
        | "srand" | "wide" => Some(1..=1),
        _ if of_one_double(name).is_some() => Some(1..=1),
        _ => of_two_doubles(name).map(|_| 2..=2),
    }
}

pub(super) fn call(name: &str, arguments: Vec<Number>, dialect: Dialect) -> Outcome {
    match (name, &arguments[..]) {
        ("max", _) => extreme(arguments, Ordering::Greater),
        ("min", _) => extreme(arguments, Ordering::Less),
        ("abs", [Number::Integer(value)]) => Outcome::integer(value.abs()),
        ("abs", [Number::Double(value)]) => Outcome::double(value.abs()),
        ("entier" | "int" | "wide" | "round" | "isqrt", [number]) => {
            to_integer(name, number, dialect)
        }
        // Tcl works these out from all the digits of a huge integer.
        ("ceil" | "floor" | "sqrt", [number @ Number::Integer(_)])
            if number.to_exact_double().is_none() =>
        {
            Outcome::Unsure
        }
        ("ceil", [number]) => Outcome::double(number.to_double().ceil()),
        ("floor", [number]) => Outcome::double(number.to_double().floor()),
        // Tcl 8.6 lets the NaN out, and objects only when it is used.
        ("sqrt", [number]) if number.to_double() < 0.0 => Outcome::Unsure,
        ("sqrt", [number]) => Outcome::double(number.to_double().sqrt()),
        (_, [number]) => of_one_double(name)
            .map_or(Outcome::Unsure, |function| Outcome::double(function(number.to_double()))),
        (_, [left, right]) => of_two_doubles(name).map_or(Outcome::Unsure, |function| {
            Outcome::double(function(left.to_double(), right.to_double()))
        }),
        _ => Outcome::Unsure,
    }
}

fn of_one_double(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "acos" => f64::acos,
        "asin" => f64::asin,
        "atan" => f64::atan,
        "cos" => f64::cos,
        "cosh" => f64::cosh,
        "double" => |value| value,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "sinh" => f64::sinh,
        "tan" => f64::tan,
        "tanh" => f64::tanh,
        _ => return None,
    })
}

fn of_two_doubles(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "atan2" => f64::atan2,
        "fmod" => |left, right| left % right,
        "hypot" => f64::hypot,
        "pow" => f64::powf,
        _ => return None,
    })
}

/// Of equal arguments, the first wins.
fn extreme(arguments: Vec<Number>, wanted: Ordering) -> Outcome {
    let mut arguments = arguments.into_iter();
    let best = arguments.next().and_then(|first| {
        arguments.try_fold(first, |best, next| {
            Some(if next.compare(&best)? == Some(wanted) { next } else { best })
        })
    });
    best.map_or(Outcome::Unsure, Outcome::Number)
}

fn to_integer(name: &str, number: &Number, dialect: Dialect) -> Outcome {
    if name == "isqrt" && number.to_double() < 0.0 {
        return Outcome::Error("it takes the square root of a negative number");
    }
    let whole = match number {
        Number::Integer(value) => Some(value.clone()),
        Number::Double(value) => {
            BigInt::from_f64(if name == "round" { value.round() } else { value.trunc() })
        }
    };
    let Some(whole) = whole else { return Outcome::Error("an infinite value has no integer") };
    let wrapped = || BigInt::from((&whole & BigInt::from(u64::MAX)).to_u64().unwrap_or(0) as i64);
    match (name, dialect) {
        ("isqrt", _) if matches!(number, Number::Double(value) if *value > 1e15) => Outcome::Unsure,
        ("isqrt", _) => Outcome::integer(whole.sqrt()),
        ("wide", _) | ("int", Dialect::Eight) => Outcome::integer(wrapped()),
        ("int", Dialect::Either) if wrapped() != whole => Outcome::Unsure,
        _ => Outcome::integer(whole),
    }
}
