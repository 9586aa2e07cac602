//! What is known of the form of a text whose characters are not.

use crate::languages::tcl::syntax::Command;

/// The names that are mixed up between `tcl_platform` and `tk windowingsystem`.
const SYSTEMS: &[&str] =
    &["aqua", "darwin", "linux", "mac", "macosx", "osx", "unix", "win", "win32", "windows", "x11"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::tcl) enum Shape {
    /// No more than so many characters.
    Short(usize),
    /// So many characters from one end of a text, or all of a shorter one.
    End(usize),
    LowerCase,
    UpperCase,
    /// Empty, or a dot and what follows it.
    Extension,
    Among(&'static [&'static str]),
    /// The name of one of a dialog's buttons.
    Answer(&'static [&'static str]),
    /// The name of an operating system, as `uname` spells it.
    System,
}

impl Shape {
    pub(super) fn of_result(command: &Command<'_>) -> Option<Self> {
        let count = command.words.len();
        Some(match (command.name, command.literal(1)?) {
            ("string", "index") | ("format", "%c") => Self::Short(1),
            ("string", "range") => Self::of_range(command.literal(3)?, command.literal(4)?)?,
            ("string", "tolower") if count == 3 => Self::LowerCase,
            ("string", "toupper") if count == 3 => Self::UpperCase,
            ("file", "extension") => Self::Extension,
            ("file", "pathtype") => Self::Among(&["absolute", "relative", "volumerelative"]),
            ("file", "type") => Self::Among(&[
                "file",
                "directory",
                "link",
                "fifo",
                "socket",
                "characterSpecial",
                "blockSpecial",
            ]),
            ("wm", "state") if count == 3 => {
                Self::Among(&["normal", "iconic", "withdrawn", "icon", "zoomed"])
            }
            ("tk_messageBox", _) => Self::of_dialog(command)?,
            ("tk", "windowingsystem") => Self::Among(&["x11", "win32", "aqua", "classic"]),
            _ => return None,
        })
    }

    /// The shape of an operand that is an element of `tcl_platform`.
    pub(super) fn of_variable(text: &str) -> Option<Self> {
        match text
            .trim_start_matches(['$', ':', '"'])
            .strip_prefix("tcl_platform(")?
            .trim_end_matches('"')
        {
            "platform)" => Some(Self::Among(&["unix", "windows", "macintosh", "java"])),
            "byteOrder)" => Some(Self::Among(&["littleEndian", "bigEndian"])),
            "os)" => Some(Self::System),
            _ => None,
        }
    }

    fn of_dialog(command: &Command<'_>) -> Option<Self> {
        let mut options = command.words[1..].chunks_exact(2);
        Some(Self::Answer(match options.find(|it| it[0].text == "-type")?[1].literal()? {
            "okcancel" => &["ok", "cancel"],
            "yesno" => &["yes", "no"],
            "yesnocancel" => &["yes", "no", "cancel"],
            "retrycancel" => &["retry", "cancel"],
            "abortretryignore" => &["abort", "retry", "ignore"],
            _ => return None,
        }))
    }

    fn of_range(first: &str, last: &str) -> Option<Self> {
        let number = |text: &str| {
            text.parse::<u16>()
                .ok()
                .filter(|_| text == "0" || !text.starts_with('0'))
                .map(usize::from)
        };
        Some(match (first.strip_prefix("end-"), last) {
            (Some(back), "end") => Self::End(number(back)? + 1),
            _ if first == "0" => Self::End(number(last)? + 1),
            _ => Self::Short(number(last)?.checked_sub(number(first)?)? + 1),
        })
    }

    /// Whether a comparison with this text is surely a slip.
    pub(super) fn excludes(self, text: &str) -> bool {
        !text.is_empty()
            && match self {
                Self::Short(most) => text.len() > most,
                Self::End(length) => text.len() != length,
                Self::LowerCase => text.bytes().any(|byte| byte.is_ascii_uppercase()),
                Self::UpperCase => text.bytes().any(|byte| byte.is_ascii_lowercase()),
                Self::Extension => !text.starts_with('.') || text[1..].contains('.'),
                // Any other text is there to switch the test off, or for a port that we do not know.
                Self::Among(texts) => {
                    let is_it = |known: &&str| known.eq_ignore_ascii_case(text);
                    let is_garbled = |known: &&str| {
                        let shared = known
                            .bytes()
                            .zip(text.bytes())
                            .take_while(|(own, theirs)| own == theirs)
                            .count();
                        // An addition to a whole word, as in `unix2`, switches the test off.
                        !text.contains(known)
                            && (shared >= 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic())
                                || known.len() > 4 && strsim::osa_distance(known, text) == 1)
                    };
                    !texts.contains(&text)
                        && (texts.iter().chain(SYSTEMS).any(is_it) || texts.iter().any(is_garbled))
                }
                // A spare test for `cancel` does no harm.
                Self::Answer(texts) => !texts.contains(&text) && text != "cancel",
                // Jim spells `linux` and `darwin` so.
                Self::System => matches!(text, "windows" | "Windows" | "unix" | "win32"),
            }
    }
}
