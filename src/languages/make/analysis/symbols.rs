//! The variables that conditions read, and which of them stand for Kconfig symbols.

use std::path::Path;
use std::sync::Arc;

use super::{Analysis, Comparison, Tested};
use crate::languages::make::syntax::{Expression, Function, Part, words};
use crate::project::kconfig::{Kconfig, Symbol, USUAL_PREFIX};
use crate::project::outline::Role;
use crate::text::source::Span;

/// A variable where a condition reads it.
#[derive(Clone, Copy)]
pub(in crate::languages::make) struct TestedName<'a> {
    pub name: &'a str,
    pub span: Span,
    pub site: Site<'a>,
}

#[derive(Clone, Copy)]
pub(in crate::languages::make) enum Site<'a> {
    Directive(Tested<'a>),
    /// A condition of `$(if)`, `$(or)` or `$(and)`.
    Call,
    /// The end of a name, as in `objects-$(CONFIG_USB) += usb.o`.
    Selector,
}

/// How a repository's makefiles use its Kconfig symbols.
pub(in crate::languages::make) struct SymbolUse {
    /// What stands before a symbol in the name of its variable.
    pub prefix: &'static str,
    /// Whether nearly all that they use are declared here, and not in a kernel or an SDK.
    pub is_closed: bool,
    /// Whether so few are undeclared that the project plainly weeds them out.
    pub is_tidy: bool,
    /// Whether so many stand without the prefix that some tool must take it off.
    pub is_mixed: bool,
}

struct KeepsQuotes(bool);

impl<'a> TestedName<'a> {
    fn of(part: &'a Part, site: Site<'a>) -> Option<Self> {
        let Part::Reference(reference) = part else { return None };
        Some(Self { name: reference.variable()?, span: reference.span, site })
    }

    /// Whether it is tested as Kconfig's booleans are.
    pub fn is_tested_for_y(self) -> bool {
        match self.site {
            Site::Directive(tested) => Comparison::of(tested.test).is_some_and(|comparison| {
                let mut texts = comparison.test.operands().filter_map(Expression::literal);
                texts.any(|text| text.contains('y') && text.chars().all(|it| "yx:".contains(it)))
            }),
            Site::Call => false,
            Site::Selector => true,
        }
    }
}

impl<'a> Analysis<'a> {
    /// The variables that the directives and the conditional calls read.
    pub fn tested_names(&self) -> &[TestedName<'a>] {
        self.tested_names.get_or_init(|| {
            let mut names = Vec::new();
            for &tested in &self.tests {
                let site = Site::Directive(tested);
                names.extend(tested.names().into_iter().map(|(name, span)| TestedName {
                    name,
                    span,
                    site,
                }));
            }
            // Calls come outermost first, and one within a condition has been walked with it.
            let mut walked = Span::default();
            for (_, call) in self.calls.iter().filter(|(line, _)| line.directive().is_none()) {
                for condition in call.conditions() {
                    if walked.start <= condition.span.start && condition.span.end <= walked.end {
                        continue;
                    }
                    walked = condition.span;
                    condition.walk(&mut |part| names.extend(TestedName::of(part, Site::Call)));
                }
            }
            names
        })
    }

    /// The variables that end the name of a list.
    pub fn selectors(&self) -> impl Iterator<Item = TestedName<'a>> {
        self.makefile.lines.iter().filter_map(|line| {
            match line.assignment()?.name.parts.as_slice() {
                [.., Part::Text(stem, _), last] if stem.ends_with('-') => {
                    TestedName::of(last, Site::Selector)
                }
                _ => None,
            }
        })
    }

    /// Whether a variable is for another file of the project to set, and is long enough to judge.
    pub fn is_foreign(&self, name: &str) -> bool {
        name.len() >= 5
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-')
            && !self.is_local(name)
            && !self.is_external(name)
    }

    /// The repository's Kconfig symbols, if it has any.
    pub fn kconfig(&self) -> Option<&Kconfig> {
        Some(self.model()?.kconfig()).filter(|kconfig| !kconfig.is_empty())
    }

    /// The declared symbol that a variable stands for.
    pub fn symbol(&self, variable: &str) -> Option<Symbol> {
        if !variable.starts_with(USUAL_PREFIX)
            && (!variable.contains('_') || self.is_local(variable))
        {
            return None;
        }
        let kconfig = self.kconfig()?;
        let bare = || {
            kconfig
                .symbol(variable)
                .filter(|_| self.symbol_use().is_some_and(|it| it.prefix.is_empty()))
        };
        kconfig.symbol_of(variable).and_then(|symbol| kconfig.symbol(symbol)).or_else(bare)
    }

    /// `None` for a repository without Kconfig.
    pub fn symbol_use(&self) -> Option<Arc<SymbolUse>> {
        let (model, kconfig) = (self.model()?, self.kconfig()?);
        Some(self.script.project.fact(model.root(), || {
            let symbols_after = |prefix: &'static str| {
                let words = model.script_words().filter(|word| !word.ends_with('_'));
                words.filter_map(move |word| {
                    kconfig.symbol_of(word).filter(|it| word.len() - it.len() == prefix.len())
                })
            };
            let is_declared = |symbol: &&str| kconfig.type_of(symbol).is_some();
            let is_symbol = |word: &&str| word.contains('_') && kconfig.symbol(word).is_some();
            let bare = model.script_words().filter(is_symbol).count();
            let is_bare = match kconfig.family() {
                Some(family) => {
                    let prefixed = symbols_after(USUAL_PREFIX).filter(|it| it.starts_with(family));
                    symbols_after("").filter(is_declared).count() > prefixed.count()
                }
                None => bare > 2 * symbols_after(USUAL_PREFIX).filter(is_declared).count().max(1),
            };
            let prefix = if is_bare { "" } else { USUAL_PREFIX };
            let (declared, all) =
                (symbols_after(prefix).filter(is_declared).count(), symbols_after(prefix).count());
            let is_tidy = all - declared <= (all / 80).max(1);
            let is_whole = kconfig.has_main_menu && all - declared <= all / 8;
            let is_mixed = !is_bare && bare >= 4 && 2 * bare > declared;
            SymbolUse {
                prefix,
                is_closed: declared > 0 && (is_tidy || is_whole),
                is_tidy,
                is_mixed,
            }
        }))
    }

    /// Whether a makefile sets a symbol's variable itself.
    pub fn overrides_symbol(&self, variable: &str) -> bool {
        self.is_assigned(variable)
            || self
                .model()
                .is_some_and(|model| model.mentions(variable).any(|it| it.item.role == Role::Set))
    }

    /// Whether string symbols have quotes in make. They do in `.config`, while in `auto.conf` that
    /// depends on the version of Kconfig.
    pub fn strings_keep_quotes(&self) -> bool {
        let Some(model) = self.model() else { return false };
        // A bundled kernel or boot loader brings its own Kconfig.
        let has_own =
            |folder: &&Path| self.script.project.files.exists(&folder.join("scripts/kconfig"));
        let folders = self.script.path.into_iter().flat_map(|it| it.ancestors().skip(1));
        let root = folders
            .take_while(|it| it.starts_with(model.root()))
            .find(has_own)
            .unwrap_or(model.root());
        let keeps = || {
            let top =
                ["GNUmakefile", "Makefile"].iter().find_map(|it| self.text_of(&root.join(it)));
            let lines =
                || top.iter().flat_map(|it| it.lines()).filter(|line| !line.starts_with('#'));
            let is_include =
                |line| words(line).next().is_some_and(|word| word.ends_with("include"));
            KeepsQuotes(
                lines().flat_map(words).any(|word| word == ".config" || word.ends_with("/.config"))
                    && !lines().any(|line| is_include(line) && line.contains("auto.conf")),
            )
        };
        self.script.project.fact(root, keeps).0
    }
}

/// The operand inside any `$(strip)`.
pub(in crate::languages::make) fn unstripped(operand: &Expression) -> &Expression {
    let stripped = operand.call().filter(|call| call.function == Function::Strip);
    stripped.map_or(operand, |call| &call.arguments[0])
}

/// Whether a line is `NAME := $(call unquote,$(NAME))` or its like, which gives no value to a
/// variable that has none.
pub(in crate::languages::make) fn unquotes_itself(name: &str, line: &str) -> bool {
    let code: String = line.split('#').next().unwrap_or(line).split_ascii_whitespace().collect();
    let code = code.trim_start_matches("export").trim_start_matches("override");
    let Some(value) = code.strip_prefix(name).and_then(|it| it.strip_prefix(":=")) else {
        return false;
    };
    let Some((calls, rest)) = value.split_once(&format!("$({name}")) else { return false };
    let keeps_empty = |call: &str| {
        matches!(call, "" | "strip" | "subst\",," | "patsubst\"%\",%,")
            || call.starts_with("call")
                && call.matches(',').count() == 1
                && (call.contains("strip") || call.contains("quot"))
    };
    calls.split("$(").all(keeps_empty)
        && rest.trim_start_matches(":\"%\"=%").bytes().all(|byte| byte == b')')
}
