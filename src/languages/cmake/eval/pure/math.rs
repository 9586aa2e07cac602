//! `math(EXPR)`: 64-bit integers with C's operators and precedence.

use crate::text::limits;

pub(super) fn compute(arguments: &[&str]) -> Option<String> {
    let mut parser = Parser { rest: arguments.get(2)?, depth: 0 };
    let number = parser.expression(0).filter(|_| parser.rest.trim_ascii().is_empty())?;
    match *arguments {
        ["EXPR", _, _] | ["EXPR", _, _, "OUTPUT_FORMAT", "DECIMAL"] => Some(number.to_string()),
        ["EXPR", _, _, "OUTPUT_FORMAT", "HEXADECIMAL"] => Some(format!("{number:#x}")),
        _ => None,
    }
}

type Operation = fn(i64, i64) -> Option<i64>;

/// Each operator with its precedence. An overflow has no defined result.
const OPERATORS: [(&str, u8, Operation); 10] = [
    ("|", 1, |left, right| Some(left | right)),
    ("^", 2, |left, right| Some(left ^ right)),
    ("&", 3, |left, right| Some(left & right)),
    ("<<", 4, |left, right| left.checked_mul(2_i64.checked_pow(u32::try_from(right).ok()?)?)),
    (">>", 4, |left, right| left.checked_shr(u32::try_from(right).ok()?)),
    ("+", 5, i64::checked_add),
    ("-", 5, i64::checked_sub),
    ("*", 6, i64::checked_mul),
    ("/", 6, i64::checked_div),
    ("%", 6, i64::checked_rem),
];

struct Parser<'t> {
    rest: &'t str,
    depth: usize,
}

impl Parser<'_> {
    fn expression(&mut self, weakest: u8) -> Option<i64> {
        let mut left = self.operand()?;
        while let Some((_, precedence, apply)) = OPERATORS
            .iter()
            .find(|(symbol, precedence, _)| *precedence > weakest && self.take(symbol))
        {
            left = apply(left, self.expression(*precedence)?)?;
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<i64> {
        self.depth += 1;
        let number = match ["(", "-", "+", "~"].into_iter().find(|symbol| self.take(symbol)) {
            _ if self.depth > limits::NESTING => None,
            Some("(") => self.expression(0).filter(|_| self.take(")")),
            Some("-") => self.operand()?.checked_neg(),
            Some("+") => self.operand(),
            Some(_) => Some(!self.operand()?),
            None => self.number(),
        };
        self.depth -= 1;
        number
    }

    fn number(&mut self) -> Option<i64> {
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_alphanumeric).count());
        self.rest = rest;
        match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
            Some(hexadecimal) => i64::from_str_radix(hexadecimal, 16).ok(),
            None => digits.parse().ok(),
        }
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }
}
