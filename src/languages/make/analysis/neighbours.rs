//! The declared Kconfig symbols that an undeclared one is like.

use std::path::Path;

use super::Analysis;
use super::spelling::is_slip_of;
use crate::project::kconfig::Kconfig;
use crate::text::spelling::{extra_word, have_same_digits, is_reordered};

pub(in crate::languages::make) struct Neighbours<'a, 'text> {
    pub analysis: &'a Analysis<'text>,
    pub kconfig: &'a Kconfig,
    pub prefix: &'a str,
    /// The variable, which is the prefix and the symbol.
    pub name: &'a str,
    pub symbol: &'a str,
}

impl<'a> Neighbours<'a, '_> {
    /// The symbol that this one misspells, or that has a word more or less and no test of its own.
    pub fn meant(&self) -> Option<&'a str> {
        let symbol = self.symbol;
        let is_slip = |other: &&str| {
            (is_slip_of(symbol, other) || is_reordered(symbol, other))
                && !(is_variant(symbol, other) && self.is_sibling(other))
        };
        let is_renamed = |other: &&str| {
            extra_word(symbol, other).is_some_and(|word| !word.contains(char::is_numeric))
                && [symbol, other].iter().all(|it| it.matches('_').count() >= 2)
                && !symbol.starts_with(other)
                && self.is_unread_afar(other)
                && !self.analysis.is_written_elsewhere(self.name)
        };
        let symbols = || self.kconfig.symbols();
        symbols().filter(is_slip).min().or_else(|| symbols().filter(is_renamed).min())
    }

    /// The symbol that has one word more, or one less in the middle, or differs in two letters. A
    /// digit, or a last word less, rather tells the members of a family apart.
    pub fn nearest(&self) -> Option<&'a str> {
        let symbol = self.symbol;
        let is_near = |other: &&str| {
            let is_close = || {
                symbol.len().abs_diff(other.len()) <= 2
                    && strsim::osa_distance(symbol, other) <= (symbol.len() / 10).min(2)
            };
            (extra_word(symbol, other).is_some() && !symbol.starts_with(other) || is_close())
                && have_same_digits(symbol, other)
        };
        let near = self.kconfig.symbols().filter(is_near);
        near.min_by_key(|it| (it.len().abs_diff(symbol.len()), *it))
    }

    /// Whether a like symbol stands for something else: it has as many words and the file tests it too,
    /// or the two end in the names of two models.
    pub fn is_sibling(&self, other: &str) -> bool {
        let model = |symbol: &'_ str| {
            symbol.rsplit('_').next().filter(|it| it.contains(char::is_numeric)).map(str::to_owned)
        };
        self.is_read_here(other) && extra_word(self.symbol, other).is_none()
            || is_variant(self.symbol, other) && model(self.symbol) != model(other)
    }

    /// Whether no makefile reads a symbol, but for those beside this one.
    pub fn is_unread_afar(&self, other: &str) -> bool {
        let folder = self.analysis.script.path.and_then(Path::parent);
        let variable = format!("{}{other}", self.prefix);
        !self.is_read_here(other)
            && self.analysis.model().is_some_and(|model| {
                model.scripts_with(&variable).all(|path| path.parent() == folder)
            })
    }

    fn is_read_here(&self, other: &str) -> bool {
        self.analysis.usage(&format!("{}{other}", self.prefix)).is_some()
    }
}

/// Whether two symbols differ as two models do: by one letter for another, or by a last one that
/// makes no plural.
fn is_variant(symbol: &str, other: &str) -> bool {
    let differing = symbol.bytes().zip(other.bytes()).filter(|(own, other)| own != other);
    let are_letters =
        |(own, other): (u8, u8)| own.is_ascii_alphabetic() && other.is_ascii_alphabetic();
    match symbol.strip_prefix(other).or_else(|| other.strip_prefix(symbol)) {
        Some(rest) => rest.len() == 1 && rest != "S",
        None => {
            symbol.len() == other.len()
                && differing.map(are_letters).eq([true])
                && !symbol.eq_ignore_ascii_case(other)
        }
    }
}
