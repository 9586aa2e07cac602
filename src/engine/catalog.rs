//! All the rules, and how names on the command line or in configuration choose among them.

use std::sync::LazyLock;

use super::suppress;
use rustc_hash::FxHashSet;

use crate::frontend::rule::Rule;
use crate::languages::Language;
use crate::text::spelling;

/// Every rule, sorted by language and name. The rules that all languages share come last.
pub(crate) fn rules() -> &'static [&'static Rule] {
    static RULES: LazyLock<Vec<&'static Rule>> = LazyLock::new(|| {
        let mut rules: Vec<_> =
            Language::ALL.iter().flat_map(|language| language.frontend().rules()).collect();
        rules.sort_by_key(|rule| rule.name);
        rules.extend(suppress::RULES);
        rules
    });
    &RULES
}

/// One layer of choices: a configuration file's, or the command line's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub select: Option<Vec<Selector>>,
    pub extend_select: Vec<Selector>,
    pub ignore: Vec<Selector>,
}

impl Selection {
    /// The rules that are on. A later layer beats an earlier one.
    pub fn resolve<'a>(layers: impl IntoIterator<Item = &'a Self>) -> FxHashSet<&'static str> {
        let layers: Vec<_> = layers.into_iter().collect();
        let is_on = |rule: &Rule| {
            let choice = layers.iter().rev().find_map(|layer| layer.choice(rule));
            choice.unwrap_or(rule.on_by_default)
        };
        rules().iter().filter(|rule| is_on(rule)).map(|rule| rule.name).collect()
    }

    /// Within a layer the narrower selector wins, and `ignore` wins a tie.
    fn choice(&self, rule: &Rule) -> Option<bool> {
        let precision = |selector: &Selector| selector.precision(rule);
        let on =
            self.select.iter().flatten().chain(&self.extend_select).filter_map(precision).max();
        let off = self.ignore.iter().filter_map(precision).max();
        (on.is_some() || off.is_some() || self.select.is_some()).then_some(on > off)
    }
}

/// `all`, a language, a rule's name, or a name without its language. It matches some rule.
#[derive(Clone, Debug)]
pub(crate) struct Selector(String);

impl Selector {
    pub fn parse(text: &str) -> Result<Self, String> {
        let selector = Self(text.trim().to_owned());
        if selector.rules().next().is_some() {
            return Ok(selector);
        }
        Err(match nearest(&selector.0) {
            Some(name) => format!("there is no rule `{text}`; did you mean `{name}`?"),
            None => format!("there is no rule `{text}`; `condlint rules` lists them"),
        })
    }

    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        rules().iter().copied().filter(|rule| self.precision(rule).is_some())
    }

    /// How narrowly this selector names a rule, if it matches.
    pub fn precision(&self, rule: &Rule) -> Option<usize> {
        let (language, fault) = rule.name_parts();
        ["all", language, fault, rule.name].iter().position(|name| *name == self.0)
    }
}

/// The selector that a wrong one most likely stands for.
fn nearest(text: &str) -> Option<&'static str> {
    let names = || rules().iter().map(|rule| rule.name);
    let groups = Language::ALL.map(Language::name).into_iter().chain(["all"]);
    let fault = text.rsplit('/').next().unwrap_or(text);
    let same_fault = || {
        let fault = spelling::closest(fault, rules().iter().map(|rule| rule.name_parts().1))?;
        names().find(|name| name.ends_with(fault))
    };
    spelling::closest(text, names().chain(groups))
        .or_else(same_fault)
        .or_else(|| names().find(|name| text.len() > 3 && name.contains(text)))
}
