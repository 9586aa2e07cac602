//! Which files are Tcl.

use std::path::Path;

use super::builtins::commands::is_topic_of_grammar;
use super::syntax::has;

const SUFFIXES: [&str; 6] = ["tcl", "tm", "itcl", "exp", "sdc", "xdc"];

/// Suffixes that Tcl's tools use, and others too.
const CUSTOMARY: [&str; 16] = [
    "cfg", "cpf", "do", "expect", "fdo", "itk", "pdc", "qip", "qsf", "tcllib", "test", "tk", "upf",
    "vuh", "xit", "xotcl",
];
/// Suffixes that say nothing of the language.
const NEUTRAL: [&str; 13] = [
    "cgi", "conf", "config", "def", "defs", "env", "inc", "ini", "lib", "rc", "script", "settings",
    "setup",
];

/// Whether a file may be Tcl although it has no Tcl suffix. A modulefile is named for a version.
pub(super) fn may_be_tcl(path: &Path) -> bool {
    path.extension().is_none_or(|suffix| {
        let suffix = suffix.to_str().unwrap_or_default();
        let is_version = suffix.starts_with(|first: char| first.is_ascii_digit());
        CUSTOMARY.contains(&suffix)
            || NEUTRAL.contains(&suffix)
            || is_version && path.to_string_lossy().contains("module")
    })
}

/// Whether such a file says that it is Tcl, or reads as Tcl and is named or loaded as a script is.
pub(super) fn is_tcl(path: &Path, text: &str, is_sourced: impl FnOnce() -> bool) -> bool {
    let start = &text[..text.floor_char_boundary(4096)];
    if tests_tcl_itself(path) {
        return false;
    }
    if start.starts_with("#!") {
        return start.lines().next().is_some_and(runs_tcl) || restarts_in_tcl(start);
    }
    let is_customary =
        path.extension().is_some_and(|suffix| CUSTOMARY.iter().any(|known| suffix == *known));
    start.starts_with("#%Module")
        || start.lines().next().is_some_and(names_tcl_mode)
        || path.ends_with("Portfile") && start.contains("PortSystem")
        || text.contains('{')
            && is_mostly_tcl(text)
            && !text.lines().any(marks_foreign_block)
            && (is_customary || is_sourced())
}

/// Whether only the look of its lines says that a file is Tcl.
pub(super) fn is_guessed(path: &Path, text: &str) -> bool {
    let is_customary =
        path.extension().is_some_and(|suffix| CUSTOMARY.iter().any(|known| suffix == *known));
    is_customary && !text.lines().next().is_some_and(|it| runs_tcl(it) || names_tcl_mode(it))
}

fn tests_tcl_itself(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    name.strip_suffix(".test").is_some_and(is_topic_of_grammar)
}

fn marks_foreign_block(line: &str) -> bool {
    let line = line.trim_ascii();
    matches!(line, "fi" | "done" | "esac" | "end" | "endif" | "#endif" | "};" | "SYNOPSIS")
        || line.ends_with(':') && ["if ", "for ", "def "].iter().any(|it| line.starts_with(it))
}

/// Whether a line tells Emacs or Vim that the file is Tcl.
fn names_tcl_mode(line: &str) -> bool {
    line.starts_with('#') && {
        let line = line.to_ascii_lowercase().replace(' ', "");
        ["-*-tcl-*-", "mode:tcl", "ft=tcl", "filetype=tcl"].iter().any(|mark| line.contains(mark))
    }
}

pub(super) fn has_tcl_suffix(file_name: &str) -> bool {
    file_name.rsplit_once('.').is_some_and(|(_, suffix)| SUFFIXES.contains(&suffix))
}

/// Whether a `#!` line starts tclsh, wish or expect, by its path or through `env`.
pub(super) fn runs_tcl(line: &str) -> bool {
    interpreter(line).is_some_and(is_interpreter)
}

fn interpreter(line: &str) -> Option<&str> {
    let mut words = line.trim_start_matches("#!").split_ascii_whitespace();
    let is_program =
        |word: &&str| program(word) != "env" && !word.starts_with('-') && !word.contains('=');
    words.find(is_program)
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
    matches!(program(path), "tclsh" | "wish" | "expect" | "expectk" | "itclsh" | "tclkit")
}

/// A program's name without its folder and its version.
fn program(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.trim_end_matches(|character: char| character.is_ascii_digit() || character == '.')
}

pub(super) fn reason_to_skip(file_name: &str, text: &str) -> Option<&'static str> {
    let start = text[..text.floor_char_boundary(4096)].trim_ascii_start();
    // A Tcl module may carry an archive after the byte at which tclsh stops reading.
    if start.split('\x1A').next().is_some_and(|script| script.contains('\0')) {
        return Some("it is a binary file");
    }

    if is_for_other_interpreter(start, text) {
        return Some("its first line runs it in another language");
    }
    match file_name.rsplit_once('.')?.1 {
        _ if start.starts_with("#!") => None,
        _ if start.starts_with("<?xml") => Some("it is an XML document"),
        _ if is_template(text) => Some("it is a template"),
        _ if is_irule(text) => Some("it is an iRule, whose grammar differs from Tcl's"),
        _ if is_for_autoconf(text) => Some("it is input for Autoconf"),
        _ if is_escaped(text) => Some("it is escaped for XML"),
        "inc" if has(text, "[lb]") => Some("it is a piece of a doctools manual"),
        "tm" if start.starts_with("<TeXmacs|") => Some("it is a TeXmacs document"),
        "tm" if text.lines().filter(|line| is_markup(line)).nth(2).is_some() => {
            Some("it is a document in a markup language")
        }
        "exp" if is_recorded_output(file_name) || !start.is_empty() && !is_mostly_tcl(text) => {
            Some("it is a list of exports or of expected output, not an Expect script")
        }
        _ if is_foreign(text) => Some("none of its lines is a Tcl command"),
        _ => None,
    }
}

fn is_escaped(text: &str) -> bool {
    has(text, " &quot;") && !text.contains('"') || has(text, "] &amp;&amp; ") && !text.contains('<')
}

/// Whether a line starts with a tag such as `\section{`.
fn is_markup(line: &str) -> bool {
    let tag = line.strip_prefix('\\').and_then(|rest| rest.split_once('{'));
    tag.is_some_and(|(name, _)| name.len() > 2 && name.bytes().all(|it| it.is_ascii_alphabetic()))
}

fn is_for_other_interpreter(start: &str, text: &str) -> bool {
    let line = start.lines().next().filter(|line| line.starts_with("#!"));
    match line.and_then(interpreter).map(program).unwrap_or_default() {
        "awk" | "gawk" | "lua" | "make" | "node" | "perl" | "php" | "python" | "Rscript"
        | "ruby" => true,
        // There are many ways for a shell to hand a script over, and some first lines are a slip.
        "sh" | "bash" | "dash" | "ksh" | "zsh" | "csh" | "tcsh" => {
            let names_tcl = || text.split([' ', '"', '\n']).any(is_interpreter);
            !restarts_in_tcl(start)
                && (!text.lines().any(|line| !line.starts_with("set -") && is_command(line))
                    || text.lines().any(marks_foreign_block) && !names_tcl())
        }
        _ => false,
    }
}

/// Whether a line is a tag of Jinja or stands in double backquotes, or an `if` has its braces
/// doubled for Python's `format`.
fn is_template(text: &str) -> bool {
    let is_tag = |line: &str| line.starts_with("{%") && line.ends_with("%}") && line.contains(' ');
    let is_doubled = |line: &str| line.starts_with("if {{") && line.ends_with("}} {{");
    let is_gap = |line: &str| line.starts_with("``") && line.ends_with("}``");
    let ends_a_line = |mark: &&str| {
        let mut places = memchr::memmem::find_iter(text.as_bytes(), mark);
        let rest = |at: usize| text[at + mark.len()..].trim_start_matches([' ', '\t']);
        places.any(|at| rest(at).is_empty() || rest(at).starts_with(['\r', '\n']))
    };
    ["%}", "}} {{", "}``"].iter().any(ends_a_line)
        && (text.lines().map(str::trim_ascii))
            .any(|line| is_tag(line) || is_doubled(line) || is_gap(line))
}

/// F5's scripts consist of handlers such as `when HTTP_REQUEST {`.
fn is_irule(text: &str) -> bool {
    let is_event = |name: &str| {
        name.contains('_') && name.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
    };
    memchr::memmem::find_iter(text.as_bytes(), "when ").any(|at| {
        (at == 0 || text[..at].ends_with('\n'))
            && text[at + 5..].split([' ', '{', '\n']).next().is_some_and(is_event)
    })
}

fn is_for_autoconf(text: &str) -> bool {
    let calls_macro = |line: &str| {
        line.starts_with("dnl ") || line.trim_ascii_start().starts_with("AC_") && line.contains('(')
    };
    has(text, "AC_")
        && text.lines().any(calls_macro)
        && !text.lines().any(|line| line.ends_with('{') && is_command(line))
}

fn is_recorded_output(file_name: &str) -> bool {
    [".stdout.exp", ".stderr.exp", ".out.exp"].iter().any(|suffix| file_name.ends_with(suffix))
}

/// Linkers and test suites use `.exp` too, and what they hold may quote a command.
fn is_mostly_tcl(text: &str) -> bool {
    let commands = text.lines().filter(|line| is_command(line)).count();
    commands > 0
        && commands * 2 >= text.lines().filter(|line| is_no_command(line)).count()
        && commands > 2 * text.lines().filter(|line| is_call_as_in_c(line)).count()
}

/// Whether a line is like `reply("404");` or `set (A b)`, as in the languages that follow C.
fn is_call_as_in_c(line: &str) -> bool {
    let line = line.trim_ascii().trim_end_matches(';');
    line.strip_suffix(')').and_then(|it| it.split_once('(')).is_some_and(|(name, _)| {
        let name = name.trim_ascii_end();
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    })
}

/// A script may use only the commands of its tool, so it takes lines that cannot be commands.
fn is_foreign(text: &str) -> bool {
    !text.lines().any(is_command)
        && text.lines().filter(|line| is_no_command(line)).nth(1).is_some()
}

/// Whether a line is written as only Tcl writes one.
fn is_command(line: &str) -> bool {
    let Some((name, rest)) = line.trim_ascii_start().split_once([' ', '\t']) else { return false };
    let has_syntax = || rest.contains(['{', '[', '$', '"']);
    match name.trim_start_matches("::") {
        _ if rest.trim_ascii_start().starts_with("= ") => false,
        // These also start lines of prose.
        "if" | "while" | "for" | "switch" | "foreach" | "proc" | "return" | "array" | "dict" => {
            rest.contains(['{', '[', '$']) && !rest.ends_with("then") && !rest.ends_with("do")
        }
        "set" | "source" | "expect" | "send" | "puts" | "namespace" | "lappend" | "variable" => {
            has_syntax() || rest.split_ascii_whitespace().count() <= 2
        }
        "package" => rest.starts_with("require") || rest.starts_with("provide"),
        "spawn" => true,
        name => {
            ["load_", "set_", "create_", "send_", "exp_", "gdb_", "dg-"]
                .iter()
                .any(|start| name.starts_with(start))
                || name.contains("::") && rest.ends_with('{')
        }
    }
}

/// Whether a line at the margin starts with something that is no command's name.
fn is_no_command(line: &str) -> bool {
    let first = line.split([' ', '\t']).next().unwrap_or_default();
    let is_name = |byte: u8| byte.is_ascii_alphanumeric() || b"_:.-{}".contains(&byte);
    !first.starts_with(['#', '$', '[', ']', '{', '}', '"', ';'])
        && (!first.bytes().all(is_name)
            || first.ends_with(':')
            || first.starts_with(|it: char| it.is_ascii_digit()))
}
