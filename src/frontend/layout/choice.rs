//! The choices that make up a style, and their keys in the configuration.

use crate::text::columns::TAB_WIDTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Choice {
    Width,
    /// Whether each eight columns are a tab.
    Tabs,
    Blocks,
    Guards,
    Ladders,
    Namespaces,
    SwitchArms,
    NestedConditionals,
    Pairs,
    RuleHeads,
    MarginComments,
    BlankAfterIf,
    BlankAfterEndif,
    BlankAfterForeach,
    BlankAfterEndforeach,
    BlankAfterFunction,
    BlankAfterEndfunction,
    BlankAfterCommand,
    BlankLines,
    BlanksOnEmptyLines,
    TrailingBlanks,
    FinalNewline,
    CommandCase,
}

/// What a choice is settled to. [`Choice::words`] says what the first two mean for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Value {
    Usual,
    Other,
    /// Each place stays as it is written.
    Keep,
    Columns(u8),
}

/// Where a value comes from, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Configuration,
    /// A section of .editorconfig that names the file.
    EditorConfig,
    File,
    Project,
    /// A section of .editorconfig that is for all files.
    CatchAll,
    Default,
}

impl Choice {
    const COUNT: usize = Self::CommandCase as usize + 1;

    pub fn key(self) -> &'static str {
        match self {
            Self::Width => "indent",
            Self::Tabs => "indent-with",
            Self::Blocks => "blocks",
            Self::Guards => "guards",
            Self::Ladders => "ladders",
            Self::Namespaces => "namespaces",
            Self::SwitchArms => "switch-arms",
            Self::NestedConditionals => "nested-conditionals",
            Self::Pairs => "pairs",
            Self::RuleHeads => "rule-heads",
            Self::MarginComments => "margin-comments",
            Self::BlankAfterIf => "blank-after-if",
            Self::BlankAfterEndif => "blank-after-endif",
            Self::BlankAfterForeach => "blank-after-foreach",
            Self::BlankAfterEndforeach => "blank-after-endforeach",
            Self::BlankAfterFunction => "blank-after-function",
            Self::BlankAfterEndfunction => "blank-after-endfunction",
            Self::BlankAfterCommand => "blank-after-command",
            Self::BlankLines => "blank-lines",
            Self::BlanksOnEmptyLines => "blanks-on-empty-lines",
            Self::TrailingBlanks => "trailing-blanks",
            Self::FinalNewline => "final-newline",
            Self::CommandCase => "command-case",
        }
    }

    /// The values that the key takes. The width is a number instead.
    pub fn words(self) -> &'static [(&'static str, Value)] {
        use Value::{Keep, Other, Usual};
        match self {
            Self::Width => &[],
            Self::Tabs => &[("spaces", Usual), ("tabs", Other), ("keep", Keep)],
            Self::Blocks
            | Self::Guards
            | Self::Ladders
            | Self::Namespaces
            | Self::SwitchArms
            | Self::NestedConditionals => &[("indented", Usual), ("flat", Other), ("keep", Keep)],
            Self::Pairs => &[("flat", Usual), ("keep", Keep)],
            Self::RuleHeads => &[("indented", Usual), ("margin", Other), ("keep", Keep)],
            Self::MarginComments => &[("indented", Usual), ("keep", Keep)],
            Self::BlankAfterIf
            | Self::BlankAfterEndif
            | Self::BlankAfterForeach
            | Self::BlankAfterEndforeach
            | Self::BlankAfterFunction
            | Self::BlankAfterEndfunction
            | Self::BlankAfterCommand => &[("never", Usual), ("always", Other), ("keep", Keep)],
            Self::BlankLines => &[("single", Usual), ("keep", Keep)],
            Self::BlanksOnEmptyLines | Self::TrailingBlanks => &[("trim", Usual), ("keep", Keep)],
            Self::FinalNewline => &[("add", Usual), ("keep", Keep)],
            Self::CommandCase => &[("lower", Usual), ("upper", Other), ("keep", Keep)],
        }
    }

    /// A value as TOML.
    pub fn written(self, value: Value) -> String {
        match (value, self.words().iter().find(|(_, known)| *known == value)) {
            (Value::Columns(columns), _) => columns.to_string(),
            (_, word) => format!("\"{}\"", word.map_or("keep", |(word, _)| word)),
        }
    }

    /// Whether the choice is about how to indent, where no value is more usual than another.
    pub(super) fn is_measure(self) -> bool {
        matches!(self, Self::Width | Self::Tabs)
    }

    /// Whether a single place is proof enough. Any other value may be a slip, such as a block
    /// that has lost its indentation.
    pub(super) fn is_plain(self, value: Value) -> bool {
        value == Value::Usual || self.is_measure()
    }
}

impl Origin {
    pub fn described(self) -> &'static str {
        match self {
            Self::Configuration => "the configuration",
            Self::EditorConfig => ".editorconfig",
            Self::File => "this file",
            Self::Project => "the project's scripts",
            Self::CatchAll => "the catch-all section of .editorconfig",
            Self::Default => "the default",
        }
    }
}

/// The choices that the configuration and .editorconfig make. The others are learnt.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    given: [Option<(Value, Origin)>; Choice::COUNT],
    /// The width that .editorconfig names for the case that its catch-all's tabs yield.
    pub width_of_spaces: Option<u8>,
    /// The length past which a condition is broken.
    pub line_length: Option<usize>,
}

impl Style {
    pub fn valid_indent(columns: usize) -> Result<u8, String> {
        let valid = u8::try_from(columns).ok().filter(|&columns| columns <= 16);
        valid.ok_or_else(|| format!("an indent is 0 to 16 columns, not {columns}"))
    }

    pub fn get(&self, choice: Choice) -> Option<(Value, Origin)> {
        self.given[choice as usize]
    }

    /// Makes a choice, unless it is made already.
    pub fn offer(&mut self, choice: Choice, value: Value, origin: Origin) {
        self.given[choice as usize].get_or_insert((value, origin));
    }

    /// Whoever gives a width wants blocks indented by it.
    pub fn offer_width(&mut self, columns: u8, origin: Origin) {
        self.offer(Choice::Width, Value::Columns(columns), origin);
        if origin != Origin::CatchAll || columns == 0 {
            self.offer(
                Choice::Blocks,
                if columns == 0 { Value::Other } else { Value::Usual },
                origin,
            );
        }
    }

    /// One tab for each level.
    pub fn offer_tabs(&mut self, origin: Origin) {
        self.offer_width(TAB_WIDTH as u8, origin);
        self.offer(Choice::Tabs, Value::Other, origin);
    }
}
