//! The arithmetic and bitwise operators on known numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::languages::tcl::builtins::number::Number;
use crate::languages::tcl::syntax::Operator;
use crate::text::limits;

pub(super) enum Outcome {
    Number(Number),
    Error(&'static str),
    /// The versions disagree, or the result is past the limit.
    Unsure,
}

const NEEDS_INTEGERS: Outcome = Outcome::Error("the operator takes only integers");
const ZERO_TO_NEGATIVE: Outcome = Outcome::Error("zero is raised to a negative power");

impl Outcome {
    pub fn integer(value: BigInt) -> Self {
        match value.bits() <= limits::TCL_INTEGER_BITS as u64 {
            true => Self::Number(Number::Integer(value)),
            false => Self::Unsure,
        }
    }

    pub fn double(value: f64) -> Self {
        match value.is_nan() {
            true => Self::Error("an argument is outside the valid range"),
            false => Self::Number(Number::Double(value)),
        }
    }
}

pub(super) fn unary(sign: u8, operand: Number) -> Outcome {
    match (sign, operand) {
        (b'-', number) => Outcome::Number(number.negated()),
        (b'+', number) => Outcome::Number(number),
        (_, Number::Integer(value)) => Outcome::integer(!value),
        (_, Number::Double(_)) => NEEDS_INTEGERS,
    }
}

pub(super) fn binary(operator: Operator, left: Number, right: Number) -> Outcome {
    let (left, right) = match (left, right) {
        (Number::Integer(left), Number::Integer(right)) => {
            return on_integers(operator, left, right);
        }
        (left, right) => (left.to_double(), right.to_double()),
    };
    Outcome::double(match operator {
        Operator::Plus => left + right,
        Operator::Minus => left - right,
        Operator::Times => left * right,
        Operator::Divide => left / right,
        Operator::Power if left == 0.0 && right < 0.0 => return ZERO_TO_NEGATIVE,
        Operator::Power => left.powf(right),
        _ => return NEEDS_INTEGERS,
    })
}

fn on_integers(operator: Operator, left: BigInt, right: BigInt) -> Outcome {
    let shift = right.to_usize().filter(|&bits| bits <= limits::TCL_INTEGER_BITS);
    Outcome::integer(match (operator, shift) {
        (Operator::Plus, _) => left + right,
        (Operator::Minus, _) => left - right,
        (Operator::Times, _) => left * right,
        (Operator::Divide | Operator::Remainder, Some(0)) => {
            return Outcome::Error("it divides by zero");
        }
        (Operator::Divide, _) => left.div_floor(&right),
        (Operator::Remainder, _) => left.mod_floor(&right),
        (Operator::BitAnd, _) => left & right,
        (Operator::BitXor, _) => left ^ right,
        (Operator::BitOr, _) => left | right,
        (Operator::Power, _) => return power(left, &right),
        _ if right.is_negative() => return Outcome::Error("it shifts by a negative count"),
        (Operator::ShiftLeft, Some(bits)) => left << bits,
        (Operator::ShiftRight, Some(bits)) => left >> bits,
        _ => return Outcome::Unsure,
    })
}

fn power(base: BigInt, exponent: &BigInt) -> Outcome {
    if base.magnitude().is_one() {
        return Outcome::integer(if exponent.is_even() { BigInt::one() } else { base });
    }
    if exponent.is_negative() {
        return if base.is_zero() { ZERO_TO_NEGATIVE } else { Outcome::integer(BigInt::zero()) };
    }
    let fits = |&exponent: &u32| {
        base.bits().saturating_sub(1) * u64::from(exponent) <= limits::TCL_INTEGER_BITS as u64
    };
    exponent
        .to_u32()
        .filter(fits)
        .map_or(Outcome::Unsure, |exponent| Outcome::integer(base.pow(exponent)))
}
