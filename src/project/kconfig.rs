//! The symbols that a repository's Kconfig files declare.

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Project;
use super::index::file_name;
use super::outline::Pattern;
use super::words::is_in_word;
use crate::text::columns::columns;
use crate::text::source::lossy;

pub(crate) const USUAL_PREFIX: &str = "CONFIG_";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    Tristate,
    Int,
    Hex,
    String,
    /// No declaration gives a type, or two disagree.
    Unknown,
}

/// What the declarations of one symbol say.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Symbol {
    /// `None` until a declaration gives a type.
    pub kind: Option<Type>,
    /// Whether the user can give it a value.
    pub has_prompt: bool,
    /// Whether some default is other than `""`.
    pub has_filled_default: bool,
}

#[derive(Default)]
pub(crate) struct Kconfig {
    symbols: FxHashMap<Box<str>, Symbol>,
    /// The symbols that a template declares, such as `$(module)_LOG_LEVEL`.
    computed: FxHashSet<Pattern>,
    /// The first word of nearly all symbols, where scripts use those without a prefix.
    family: Option<Box<str>>,
    /// The symbols whose declarations are kept in comments, to be brought back one day.
    pub commented_out: FxHashSet<Box<str>>,
    /// The file names that `source` lines give.
    sourced: FxHashSet<String>,
    /// Whether a file has the `mainmenu`, which the files that another repository sources have not.
    pub has_main_menu: bool,
}

impl Kconfig {
    pub(super) fn of(project: &Project, files: &[PathBuf]) -> Self {
        let mut kconfig = Self::default();
        let (mut round, mut others): (Vec<_>, Vec<_>) =
            files.iter().partition(|path| is_kconfig_name(file_name(path)));
        while !round.is_empty() {
            let read = |part: &mut Self, path: &&PathBuf| {
                part.read(&lossy(&project.files.read_words(path).unwrap_or_default()));
            };
            project.share_out(&round, read).into_iter().for_each(|part| kconfig.absorb(part));
            round =
                others.extract_if(.., |path| kconfig.sourced.contains(file_name(path))).collect();
        }
        kconfig.family = kconfig.commonest_first_word();
        kconfig
    }

    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The symbol that a script's variable would stand for, whether or not it is declared.
    pub fn symbol_of<'a>(&self, variable: &'a str) -> Option<&'a str> {
        let is_of_family =
            self.family.as_deref().is_some_and(|family| variable.starts_with(family));
        if is_of_family {
            Some(variable)
        } else {
            variable.strip_prefix(USUAL_PREFIX).filter(|_| !self.is_empty())
        }
    }

    /// `None` for a symbol that nothing declares.
    pub fn type_of(&self, symbol: &str) -> Option<Type> {
        match self.symbols.get(symbol) {
            Some(declared) => Some(declared.kind.unwrap_or(Type::Unknown)),
            None => self.computed.iter().any(|it| it.matches(symbol)).then_some(Type::Unknown),
        }
    }

    /// `None` for a symbol that no declaration spells out.
    pub fn symbol(&self, symbol: &str) -> Option<Symbol> {
        self.symbols.get(symbol).copied()
    }

    /// The first word of nearly all symbols, with its underscore.
    pub fn family(&self) -> Option<&str> {
        self.family.as_deref()
    }

    /// In no order.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        self.symbols.keys().map(AsRef::as_ref)
    }

    fn read(&mut self, text: &str) {
        let mut symbol = None;
        let mut lines = text.trim_start_matches('\u{feff}').lines().peekable();
        while let Some(line) = lines.next() {
            let mut words = line
                .split(|it: char| it.is_ascii_whitespace() || it == '"')
                .filter(|word| !word.is_empty());
            let declared = match words.next().unwrap_or_default() {
                "config" | "menuconfig" | "choice" => {
                    symbol = words.next().map(|name| name.split('#').next().unwrap_or(name));
                    None
                }
                "source" | "rsource" | "osource" | "orsource" => {
                    let name = words.next().and_then(|path| path.rsplit('/').next());
                    self.sourced.extend(name.map(str::to_owned));
                    continue;
                }
                "mainmenu" => {
                    self.has_main_menu = true;
                    continue;
                }
                "menu" | "comment" | "endchoice" | "endmenu" => {
                    symbol = None;
                    continue;
                }
                "help" | "---help---" => {
                    // The text ends where a line is indented less than its first.
                    while lines.next_if(|line| line.trim_ascii().is_empty()).is_some() {}
                    let depth = lines.peek().map_or(0, |line| indentation(line));
                    let is_text =
                        |line: &&str| line.trim_ascii().is_empty() || indentation(line) >= depth;
                    while depth > 0 && lines.next_if(is_text).is_some() {}
                    continue;
                }
                "bool" | "boolean" | "def_bool" => Some(Type::Bool),
                "tristate" | "def_tristate" => Some(Type::Tristate),
                "int" | "def_int" => Some(Type::Int),
                "hex" | "def_hex" => Some(Type::Hex),
                "string" | "def_string" => Some(Type::String),
                "prompt" | "default" => None,
                first if first.starts_with('#') => {
                    let mut words =
                        line.split_once('#').unwrap_or_default().1.split_ascii_whitespace();
                    if let (Some("config"), Some(name), None) =
                        (words.next(), words.next(), words.next())
                    {
                        self.commented_out.insert(name.into());
                    }
                    continue;
                }
                _ => continue,
            };
            let keyword = line.trim_ascii_start();
            let is_default = keyword.starts_with("def");
            let has_prompt = !is_default && line.contains(['"', '\'']);
            let has_filled_default = is_default && !line.contains("\"\"");
            match symbol {
                Some(name) if name.contains('$') => self.computed.extend(pattern(name)),
                Some(name) if name.bytes().all(|byte| is_in_word(byte) || byte == b'-') => {
                    self.declare(name, Symbol { kind: declared, has_prompt, has_filled_default })
                }
                _ => {}
            }
        }
    }

    fn declare(&mut self, name: &str, declared: Symbol) {
        let Some(known) = self.symbols.get_mut(name) else {
            self.symbols.insert(name.into(), declared);
            return;
        };
        known.has_prompt |= declared.has_prompt;
        known.has_filled_default |= declared.has_filled_default;
        known.kind = match (known.kind, declared.kind) {
            (Some(first), Some(second)) if first != second => Some(Type::Unknown),
            (first, second) => first.or(second),
        };
    }

    fn absorb(&mut self, other: Self) {
        if self.symbols.is_empty() {
            self.symbols = other.symbols;
        } else {
            other.symbols.iter().for_each(|(name, declared)| self.declare(name, *declared));
        }
        self.computed.extend(other.computed);
        self.commented_out.extend(other.commented_out);
        self.sourced.extend(other.sourced);
        self.has_main_menu |= other.has_main_menu;
    }

    fn commonest_first_word(&self) -> Option<Box<str>> {
        let mut counts = FxHashMap::<&str, usize>::default();
        for word in self.symbols().filter_map(|name| Some(&name[..=name.find('_')?])) {
            *counts.entry(word).or_default() += 1;
        }
        let is_nearly_all = |count: usize| count * 10 >= self.symbols.len() * 9;
        counts.into_iter().find(|&(_, count)| is_nearly_all(count)).map(|(word, _)| word.into())
    }
}

fn is_kconfig_name(name: &str) -> bool {
    name.starts_with("Kconfig")
        || name.starts_with("Config.in")
        || (name.starts_with("Config.") && name.ends_with(".in"))
        || name == "Config.uk"
        || name == "Config.src"
        || name == "config.in"
        || name.ends_with(".kconfig")
        || name.ends_with(".Kconfig")
}

fn indentation(line: &str) -> usize {
    columns(&line[..line.len() - line.trim_ascii_start().len()])
}

/// `None` for a name that has nothing literal.
fn pattern(name: &str) -> Option<Pattern> {
    let mut pieces = name.split('$');
    let first = pieces.next()?;
    let rest = pieces.map(|piece| piece.split_once([')', '}']).map_or("", |(_, after)| after));
    let parts: Vec<Box<str>> = std::iter::once(first).chain(rest).map(Box::from).collect();
    parts.iter().any(|part| part.len() > 1).then_some(Pattern(parts))
}

#[cfg(test)]
mod tests {
    use super::{Kconfig, Type};

    const TEXT: &str = "config FAN\n\tbool \"Fan\"\n\thelp\n\t  config TEXT\n\n\t  string of help\n\
        menuconfig SPEED # rpm\n\tint\nconfig $(part)_LOG\n\tbool\nconfig NAME\n\tstring\"x\"\n\
        config FAN\n\tdefault y\nconfig SPEED\n\thex\n";

    #[test]
    fn symbols_and_types_are_read_however_the_file_is_saved() {
        for text in [TEXT.into(), format!("\u{feff}{}", TEXT.replace('\n', "\r\n"))] {
            let mut kconfig = Kconfig::default();
            kconfig.read(&text);
            let types =
                ["FAN", "NAME", "SPEED", "PUMP_LOG", "TEXT"].map(|name| kconfig.type_of(name));
            let unknown = Some(Type::Unknown);
            assert_eq!(types, [Some(Type::Bool), Some(Type::String), unknown, unknown, None]);
            assert_eq!(kconfig.symbol_of("CONFIG_FAN"), Some("FAN"));
            assert_eq!(kconfig.symbol_of("FAN"), None);
        }
    }
}
