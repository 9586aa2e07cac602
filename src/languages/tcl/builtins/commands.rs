//! The commands that condlint assumes anything about.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// It has those of Expect, tcltest and itcl whose grammar the parser knows.
#[rustfmt::skip]
pub(in crate::languages::tcl) const KNOWN: &[&str] = &[
    "after", "append", "apply", "array", "binary", "bind", "body", "break", "catch", "class",
    "clock", "close", "concat", "configbody", "continue", "dict", "else", "elseif", "encoding",
    "eof", "error", "eval", "exec", "exit", "expect", "expect_after", "expect_background",
    "expect_before", "expect_tty", "expect_user", "expr", "fblocked", "fconfigure", "file", "flush",
    "for", "foreach", "foreach_in_collection", "format", "gets", "glob", "global", "if", "incr",
    "info", "join", "lappend", "lassign", "lindex", "linsert", "list", "llength", "lmap", "lrange",
    "lrepeat", "lreplace", "lreverse", "lsearch", "lset", "lsort", "namespace", "open", "package",
    "pid", "proc", "puts", "pwd", "read", "regexp", "regsub", "return", "scan", "seek", "set",
    "split", "string", "subst", "switch", "tailcall", "tell", "test", "throw", "time", "trace",
    "try", "unset", "uplevel", "upvar", "variable", "while", "winfo",
];

/// Those that run the handler of a channel that the script has made.
pub(in crate::languages::tcl) const ON_CHANNELS: [&str; 10] =
    ["close", "eof", "fblocked", "fconfigure", "flush", "gets", "puts", "read", "seek", "tell"];

/// The variables that tclsh and wish set before a script starts.
#[rustfmt::skip]
pub(in crate::languages::tcl) const GLOBALS: &[&str] = &[
    "argc", "argv", "argv0", "auto_execs", "auto_index", "auto_path", "env", "errorCode",
    "errorInfo", "tcl_interactive", "tcl_library", "tcl_patchLevel", "tcl_pkgPath", "tcl_platform",
    "tcl_precision", "tcl_rcFileName", "tcl_traceCompile", "tcl_traceExec", "tcl_version",
    "tk_library", "tk_patchLevel", "tk_strictMotif", "tk_version",
];

pub(in crate::languages::tcl) const SET_BY_EXPECT: &[&str] =
    &["expect_out", "interact_out", "spawn_id", "spawn_out", "timeout"];

/// The commands that conditions ask most, with the fewest and the most arguments that each takes.
pub(in crate::languages::tcl) const QUESTIONS: &[(&str, &str, usize, usize)] = &[
    ("array", "exists", 1, 1),
    ("array", "size", 1, 1),
    ("dict", "exists", 2, usize::MAX),
    ("dict", "get", 1, usize::MAX),
    ("dict", "size", 1, 1),
    ("file", "dirname", 1, 1),
    ("file", "executable", 1, 1),
    ("file", "exists", 1, 1),
    ("file", "extension", 1, 1),
    ("file", "isdirectory", 1, 1),
    ("file", "isfile", 1, 1),
    ("file", "mtime", 1, 2),
    ("file", "normalize", 1, 1),
    ("file", "pathtype", 1, 1),
    ("file", "readable", 1, 1),
    ("file", "rootname", 1, 1),
    ("file", "size", 1, 1),
    ("file", "tail", 1, 1),
    ("file", "type", 1, 1),
    ("file", "writable", 1, 1),
    ("info", "exists", 1, 1),
    ("llength", "", 1, 1),
    ("lrange", "", 3, 3),
    ("lsearch", "", 2, usize::MAX),
    ("regexp", "", 2, usize::MAX),
    ("string", "compare", 2, 5),
    ("string", "equal", 2, 5),
    ("string", "first", 2, 3),
    ("string", "index", 2, 2),
    ("string", "is", 2, 5),
    ("string", "last", 2, 3),
    ("string", "length", 1, 1),
    ("string", "match", 2, 3),
    ("string", "range", 3, 3),
    ("string", "tolower", 1, 3),
    ("string", "toupper", 1, 3),
    ("string", "trim", 1, 2),
    ("winfo", "exists", 1, 1),
];

/// The subcommands of Tcl 8.6, Tcl 9 and Jim Tcl, and the classes of `string is`.
pub(in crate::languages::tcl) fn subcommands(command: &str) -> Option<&'static str> {
    Some(match command {
        "array" => {
            "anymore default donesearch exists for get names nextelement set size startsearch \
            statistics unset"
        }
        "dict" => {
            "append create exists filter for get getdef getwithdefault incr info keys lappend map \
            merge remove replace set size unset update values with"
        }
        "file" => {
            "atime attributes channels copy delete dirname executable exists extension home \
            isdirectory isfile join link lstat mkdir mtime mtimeus nativename normalize owned \
            pathtype readable readlink rename rootname separator size split stat system tail \
            tempdir tempfile tildeexpand type volumes writable"
        }
        "info" => {
            "alias aliases args body channels class cmdcount cmdtype commands complete constant \
            consts coroutine default errorstack exists frame functions globals hostname level \
            library loaded locals nameofexecutable object patchlevel procs references returncodes \
            script sharedlibextension source stacktrace statics tclversion vars version"
        }
        "string" => {
            "bytelength byterange cat compare equal first index insert is last length map match \
            range repeat replace reverse tolower totitle toupper trim trimleft trimright wordend \
            wordstart"
        }
        "string is" => {
            "alnum alpha ascii boolean control dict digit double entier false graph integer list \
            lower print punct space true unicode upper wideinteger wordchar xdigit"
        }
        _ => return None,
    })
}

pub(in crate::languages::tcl) fn is_known(name: &str) -> bool {
    known(name).is_some()
}

pub(in crate::languages::tcl) fn known<'a>(name: &str) -> Option<&'a str> {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KNOWN.iter().copied().collect());
    NAMES.get(name).copied()
}

/// Whether Tcl takes a word for this subcommand or option, of which any unique prefix will do.
pub(in crate::languages::tcl) fn abbreviates(word: &str, name: &str) -> bool {
    !word.trim_start_matches('-').is_empty() && name.starts_with(word)
}

/// Whether a name such as `switch-1.5` is that of a test of Tcl's own grammar, which is wrong on
/// purpose.
pub(in crate::languages::tcl) fn is_topic_of_grammar(title: &str) -> bool {
    const TOPICS: &str = "compile execute for foreach if info mathop parse switch while";
    let topic = title.split('-').next().unwrap_or(title);
    TOPICS.split(' ').any(|it| it == topic) || topic.contains("expr")
}
