//! Which files are Tcl.

const SUFFIXES: [&str; 6] = ["tcl", "tm", "itcl", "exp", "sdc", "xdc"];

pub(super) fn has_tcl_suffix(file_name: &str) -> bool {
    file_name.rsplit_once('.').is_some_and(|(_, suffix)| SUFFIXES.contains(&suffix))
}

/// Whether a `#!` line starts tclsh, wish or expect, by its path or through `env`.
pub(super) fn runs_tcl(line: &str) -> bool {
    let mut words = line.trim_start_matches("#!").split_ascii_whitespace();
    let is_program =
        |word: &&str| program(word) != "env" && !word.starts_with('-') && !word.contains('=');
    words.find(is_program).is_some_and(is_interpreter)
}

/// Whether a shell script hands itself over to Tcl. Tcl takes the `exec` line for the rest of
/// the comment above it, which ends in a backslash.
pub(super) fn restarts_in_tcl(start: &str) -> bool {
    let header = start.lines().take_while(|line| {
        line.starts_with('#')
            || line.trim_ascii().is_empty()
            || line.trim_ascii_start().starts_with("exec ")
    });
    let lines: Vec<_> = header.collect();
    lines.windows(2).any(|pair| {
        pair[0].starts_with('#')
            && pair[0].ends_with('\\')
            && pair[1].trim_ascii_start().starts_with("exec ")
            && pair[1].split([' ', '"', '-', '}']).any(is_interpreter)
    })
}

fn is_interpreter(path: &str) -> bool {
    let name = program(path)
        .trim_end_matches(|character: char| character.is_ascii_digit() || character == '.');
    matches!(name, "tclsh" | "wish" | "expect" | "expectk" | "itclsh" | "tclkit")
}

fn program(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub(super) fn reason_to_skip(file_name: &str, text: &str) -> Option<&'static str> {
    let start = text[..text.floor_char_boundary(4096)].trim_ascii_start();
    // A Tcl module may carry an archive after the byte at which tclsh stops reading.
    if start.split('\x1A').next().is_some_and(|script| script.contains('\0')) {
        return Some("it is a binary file");
    }
    match file_name.rsplit_once('.')?.1 {
        "tm" if start.starts_with("<TeXmacs|") => Some("it is a TeXmacs document"),
        "xdc" if start.starts_with("<?xml") => Some("it is an XML document"),
        "exp" if is_recorded_output(file_name) || !looks_like_script(text) => {
            Some("it is a list of exports or of expected output, not an Expect script")
        }
        _ => None,
    }
}

fn is_recorded_output(file_name: &str) -> bool {
    [".stdout.exp", ".stderr.exp", ".out.exp"].iter().any(|suffix| file_name.ends_with(suffix))
}

/// Linkers and test suites use `.exp` too, for files in which no line starts with a command.
fn looks_like_script(text: &str) -> bool {
    let is_command = |(word, rest): (&str, &str)| match word {
        // These also start lines of prose.
        "if" | "while" | "for" | "switch" => rest.contains(['{', '[', '$']),
        "set" | "proc" | "foreach" | "source" | "package" | "spawn" | "expect" | "send"
        | "puts" => true,
        _ => ["load_", "set_", "send_", "exp_", "gdb_", "dg-"]
            .iter()
            .any(|start| word.starts_with(start)),
    };
    text.lines().next().is_none_or(runs_tcl)
        || text
            .lines()
            .filter_map(|line| line.trim_ascii_start().split_once([' ', '\t']))
            .any(is_command)
}
