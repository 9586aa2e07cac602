//! The binary operators of `expr`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::tcl) enum Operator {
    Power,
    Times,
    Divide,
    Remainder,
    Plus,
    Minus,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    AtMost,
    AtLeast,
    TextLess,
    TextGreater,
    TextAtMost,
    TextAtLeast,
    Equal,
    NotEqual,
    TextEqual,
    TextNotEqual,
    In,
    NotIn,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

/// Precedence, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::languages::tcl) enum Level {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    /// Whatever the manual says, `==`, `eq` and `in` share one level.
    Equality,
    Order,
    Shift,
    Sum,
    Product,
    Power,
}

impl Operator {
    pub fn spelt(text: &str) -> Option<Self> {
        Some(match text {
            "**" => Self::Power,
            "*" => Self::Times,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            "+" => Self::Plus,
            "-" => Self::Minus,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            "<" => Self::Less,
            ">" => Self::Greater,
            "<=" => Self::AtMost,
            ">=" => Self::AtLeast,
            "lt" => Self::TextLess,
            "gt" => Self::TextGreater,
            "le" => Self::TextAtMost,
            "ge" => Self::TextAtLeast,
            "==" => Self::Equal,
            "!=" => Self::NotEqual,
            "eq" => Self::TextEqual,
            "ne" => Self::TextNotEqual,
            "in" => Self::In,
            "ni" => Self::NotIn,
            "&" => Self::BitAnd,
            "^" => Self::BitXor,
            "|" => Self::BitOr,
            "&&" => Self::And,
            "||" => Self::Or,
            _ => return None,
        })
    }

    pub fn level(self) -> Level {
        match self {
            Self::Power => Level::Power,
            Self::Times | Self::Divide | Self::Remainder => Level::Product,
            Self::Plus | Self::Minus => Level::Sum,
            Self::ShiftLeft | Self::ShiftRight => Level::Shift,
            Self::Less | Self::Greater | Self::AtMost | Self::AtLeast => Level::Order,
            Self::TextLess | Self::TextGreater | Self::TextAtMost | Self::TextAtLeast => {
                Level::Order
            }
            Self::Equal | Self::NotEqual | Self::TextEqual | Self::TextNotEqual => Level::Equality,
            Self::In | Self::NotIn => Level::Equality,
            Self::BitAnd => Level::BitAnd,
            Self::BitXor => Level::BitXor,
            Self::BitOr => Level::BitOr,
            Self::And => Level::And,
            Self::Or => Level::Or,
        }
    }

    /// Whether it is one of `lt`, `gt`, `le` and `ge`, which Tcl 9 added.
    pub fn orders_text(self) -> bool {
        matches!(self, Self::TextLess | Self::TextGreater | Self::TextAtMost | Self::TextAtLeast)
    }
}

impl Level {
    pub fn compares(self) -> bool {
        matches!(self, Self::Equality | Self::Order)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }
}
