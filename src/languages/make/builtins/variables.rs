//! The variables that make defines by itself.

/// The programs of the built-in rules, with their values. Only `make -R` leaves them unset.
const PROGRAMS: [(&str, &str); 25] = [
    ("AR", "ar"),
    ("ARFLAGS", "rv"),
    ("AS", "as"),
    ("CC", "cc"),
    ("CO", "co"),
    ("CPP", "$(CC) -E"),
    ("CTANGLE", "ctangle"),
    ("CWEAVE", "cweave"),
    ("CXX", "g++"),
    ("F77", "$(FC)"),
    ("FC", "f77"),
    ("GET", "get"),
    ("LD", "ld"),
    ("LEX", "lex"),
    ("LINT", "lint"),
    ("M2C", "m2c"),
    ("MAKEINFO", "makeinfo"),
    ("OBJC", "cc"),
    ("PC", "pc"),
    ("RM", "rm -f"),
    ("TANGLE", "tangle"),
    ("TEX", "tex"),
    ("TEXI2DVI", "texi2dvi"),
    ("WEAVE", "weave"),
    ("YACC", "yacc"),
];

/// Whether some version of make, on some system, gives this variable a value. Under `--closed`
/// these stay unknown, as does `PATH`, without which make would not have been found.
pub(in crate::languages::make) fn is_built_in(name: &str) -> bool {
    const OTHERS: [&str; 20] = [
        "CHECKOUT,v",
        "COFLAGS",
        "CURDIR",
        "F77FLAGS",
        "GNUMAKEFLAGS",
        "MAKE",
        "MAKECMDGOALS",
        "MAKEFILES",
        "MAKEFILE_LIST",
        "MAKEFLAGS",
        "MAKELEVEL",
        "MAKEOVERRIDES",
        "MFLAGS",
        "OUTPUT_OPTION",
        "PATH",
        "SHELL",
        "SUFFIXES",
        "-*-command-variables-*-",
        "-*-eval-flags-*-",
        "SCCS_OUTPUT_OPTION",
    ];
    const FAMILIES: [&str; 8] =
        [".", "MAKE_", "COMPILE.", "LINK.", "PREPROCESS.", "LEX.", "YACC.", "LINT."];
    OTHERS.contains(&name)
        || built_in_program(name).is_some()
        || FAMILIES.iter().any(|family| name.starts_with(family))
        || (name.len() == 2 && is_automatic(name))
}

/// Whether make itself changes this variable while it reads the makefiles.
pub(in crate::languages::make) fn is_volatile(name: &str) -> bool {
    const NAMES: [&str; 9] = [
        ".DEFAULT_GOAL",
        ".INCLUDE_DIRS",
        ".SHELLSTATUS",
        ".VARIABLES",
        "GNUMAKEFLAGS",
        "MAKEFILE_LIST",
        "MAKEFLAGS",
        "MAKEOVERRIDES",
        "MFLAGS",
    ];
    // No assignment replaces `@D` and its like.
    NAMES.contains(&name) || (name.len() == 2 && is_automatic(name))
}

/// The variables that get a default once `.POSIX` is a target.
pub(in crate::languages::make) const POSIX_DEFAULTS: [&str; 3] =
    ["CFLAGS", "FFLAGS", "SCCSGETFLAGS"];

/// Whether make takes options, assignments or further makefiles from this variable.
pub(in crate::languages::make) fn holds_options(name: &str) -> bool {
    matches!(name, "MAKEFLAGS" | "GNUMAKEFLAGS" | "MAKEFILES" | "MAKEOVERRIDES")
}

/// The value of a program's variable that is set before any makefile is read.
pub(in crate::languages::make) fn built_in_program(name: &str) -> Option<&'static str> {
    PROGRAMS.iter().find(|(program, _)| *program == name).map(|(_, value)| *value)
}

/// Whether make sets this variable for each recipe: `@`, `<`, `@D` and so on.
pub(in crate::languages::make) fn is_automatic(name: &str) -> bool {
    matches!(
        name.as_bytes(),
        [b'@' | b'<' | b'^' | b'?' | b'*' | b'+' | b'%' | b'|']
            | [b'@' | b'<' | b'^' | b'?' | b'*' | b'+' | b'%', b'D' | b'F']
    )
}
