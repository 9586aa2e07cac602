//! What the built-in commands can change, and what kind of result they give.

use crate::languages::tcl::syntax::targets::{operands, targets};
use crate::languages::tcl::syntax::{Command, Word};

/// From the most harmless to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::languages::tcl) enum Purity {
    /// The result depends on the arguments alone.
    Pure,
    /// It asks about the world, and changes nothing.
    Asks,
    /// It changes the world, but no variable.
    Acts,
    /// It writes the variables that it names.
    Writes,
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gives {
    Anything,
    /// A field of a date, with a zero before it if it is small.
    Padded,
    /// `0` or `1`.
    Flag,
    /// An integer that is no less than this.
    AtLeast(i8),
}

pub(in crate::languages::tcl) fn purity(command: &Command<'_>) -> Purity {
    classify(command).0
}

/// Whether a command's result is always `0` or `1`.
pub(in crate::languages::tcl) fn gives_flag(command: &Command<'_>) -> bool {
    classify(command).1 == Gives::Flag
}

/// Whether a command's result is a position, with -1 for "not found".
pub(in crate::languages::tcl) fn gives_position(command: &Command<'_>) -> bool {
    classify(command).1 == Gives::AtLeast(-1) && command.literal(1) != Some("compare")
}

pub(super) fn classify(command: &Command<'_>) -> (Purity, Gives) {
    use Gives::{Anything, AtLeast, Flag, Padded};
    use Purity::{Acts, Asks, Pure, Unknown, Writes};
    let words = command.words;
    let has = |option: &str| words.iter().any(|word| word.text == option);
    // A computed word that is not among the operands may be any option.
    let has_plain_options = |operands: usize| {
        words[..words.len().saturating_sub(operands)].iter().all(|word| word.literal().is_some())
    };
    match (command.name, command.literal(1).unwrap_or_default()) {
        _ if words.iter().any(|word| word.expands) => (Unknown, Anything),
        ("llength", _) | ("string", "length") | ("dict", "size") => (Pure, AtLeast(0)),
        ("string", "first" | "last" | "compare") => (Pure, AtLeast(-1)),
        ("string", "equal" | "match") | ("dict", "exists") => (Pure, Flag),
        ("string", "is") if words.len() == 4 || words.len() == 5 && has("-strict") => (Pure, Flag),
        ("string", "is") => (Unknown, Flag),
        (
            "string",
            "cat" | "index" | "map" | "range" | "repeat" | "replace" | "reverse" | "tolower"
            | "totitle" | "toupper" | "trim" | "trimleft" | "trimright",
        )
        | ("dict", "create" | "get" | "keys" | "merge" | "remove" | "replace" | "values")
        | ("binary", "format")
        | (
            "concat" | "format" | "join" | "lindex" | "linsert" | "list" | "lrange" | "lrepeat"
            | "lreplace" | "lreverse" | "split",
            _,
        ) => (Pure, Anything),
        ("lsearch", _) => {
            let is_plain =
                |word: &Word<'_>| matches!(word.text, "-exact" | "-glob" | "-regexp" | "-nocase");
            let options = words.get(1..words.len().saturating_sub(2)).unwrap_or_default();
            (Pure, if options.iter().all(is_plain) { AtLeast(-1) } else { Anything })
        }
        ("lsort", _)
            if has_plain_options(1) && !words.iter().any(|word| word.inner().starts_with("-c")) =>
        {
            (Pure, Anything)
        }
        ("regexp" | "regsub" | "scan", _) => {
            let operands = operands(command);
            let has_options = operands.is_none_or(|operands| {
                words[1..words.len() - operands.len()]
                    .iter()
                    .any(|word| !matches!(word.text, "-nocase" | "--"))
            });
            let purity = if targets(command).is_some_and(<[_]>::is_empty) { Pure } else { Writes };
            let is_match = command.name == "regexp"
                && !has_options
                && operands.is_some_and(|operands| {
                    operands.len() == 2
                        || operands.first().is_some_and(|word| word.literal().is_some())
                });
            (purity, if is_match { Flag } else { Anything })
        }
        ("info" | "array" | "winfo" | "namespace", "exists")
        | (
            "file",
            "exists" | "isdirectory" | "isfile" | "readable" | "writable" | "executable" | "owned",
        )
        | ("package", "vsatisfies")
        | ("eof" | "fblocked", _) => (Asks, Flag),
        ("array", "size") => (Asks, AtLeast(0)),
        ("file", "stat" | "lstat" | "tempfile") => (Unknown, Anything),
        (
            "file",
            "dirname" | "extension" | "join" | "mtime" | "nativename" | "normalize" | "pathtype"
            | "rootname" | "size" | "split" | "tail" | "type",
        )
        | ("array", "names" | "get")
        | ("namespace", "current" | "parent" | "qualifiers" | "tail" | "which" | "children")
        | ("package", "vcompare")
        | (
            "info",
            "args" | "body" | "class" | "command" | "commands" | "complete" | "coroutine" | "exist"
            | "frame" | "globals" | "hostname" | "level" | "library" | "loaded" | "locals"
            | "nameofexecutable" | "object" | "patchlevel" | "proc" | "procs" | "script"
            | "sharedlibextension" | "tclversion" | "vars",
        )
        | ("encoding", "dirs" | "names" | "system")
        | ("winfo" | "pid" | "pwd" | "glob" | "tell", _) => (Asks, Anything),
        ("encoding", "convertfrom" | "convertto") if words.len() <= 4 => (Asks, Anything),
        ("clock", "format")
            if words
                .iter()
                .any(|word| matches!(word.inner(), "%d" | "%H" | "%I" | "%m" | "%M" | "%S")) =>
        {
            (Acts, Padded)
        }
        ("file", "copy" | "delete" | "mkdir" | "rename")
        | ("package", "provide")
        | ("namespace", "export")
        | (
            "puts" | "clock" | "close" | "exec" | "fconfigure" | "flush" | "open" | "read" | "seek",
            _,
        ) => (Acts, Anything),
        ("set", _) if words.len() == 2 => (Unknown, Anything),
        ("set" | "incr" | "append" | "lappend" | "lassign" | "unset", _) => (Writes, Anything),
        _ if targets(command).is_some() => (Writes, Anything),
        _ => (Unknown, Anything),
    }
}
