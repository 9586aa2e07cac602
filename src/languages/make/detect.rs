//! Telling GNU makefiles from the files that only look like them.

use super::syntax::{TESTS, is_blank, words};
use crate::text::source::ends_lines_in_cr;

/// What follows `Makefile.` in the names of templates, generators, copies and documents.
const FOREIGN: &str = "am in PL pl py rb sh SH bat tcl cmake c h pm go js ts toml json yml \
    yaml xml md rst txt html pdf bak orig rej old save swp tmp patch diff template tmpl \
    tpl j2 jinja jinja2 erb m4 gz log help";

/// The suffixes of files that are there to be included.
const OF_FRAGMENTS: &str = "defs def inc include rules rule common conf config cfg local vars \
    env opts flags settings gmk gmake mki mkf mkinc frag dep deps in";

/// Whether a name is like `Makefile.vms` or `watcom.mak`, which may be for the make of one system.
pub(super) fn is_named_for_a_system(name: &str) -> bool {
    let is_general = |suffix| suffix == "mk" || words(OF_FRAGMENTS).any(|it| it == suffix);
    name.ends_with(".mak")
        || name.ends_with(".make")
        || name
            .split_once('.')
            .is_some_and(|(stem, it)| stem.eq_ignore_ascii_case("makefile") && !is_general(it))
}

/// Whether a text names another make, or is written for the tools of DOS or for Plan 9's mk. That
/// is too little to skip a file, but explains what GNU make cannot read in it.
pub(super) fn hints_at_other_make(text: &str) -> bool {
    const MAKES: &str = "nmake wmake dmake smake imake pmake bmake omake watcom borland mpw";
    const COMMANDS: &str = "copy xcopy del erase cl link cl.exe link.exe rmdir rd";
    let is_among = |list, word: &str| words(list).any(|it| it.eq_ignore_ascii_case(word));
    lines(text).any(|line| {
        let command = words(line).next().unwrap_or_default().trim_start_matches(['@', '-']);
        let is_dos = || {
            words(line).any(|it| it.starts_with('/') || it.trim_end_matches('\\').contains('\\'))
        };
        is_among(COMMANDS, command) && is_dos()
            || line.contains(".obj")
            || ["<$", "</", "/*"].iter().any(|it| line.starts_with(it))
            || line.split(|it: char| !it.is_ascii_alphabetic()).any(|it| is_among(MAKES, it))
    })
}

pub(super) fn is_makefile_name(name: &str) -> bool {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    if matches!(name, "Makefile" | "makefile" | "GNUmakefile" | "Kbuild") {
        return true;
    }
    if matches!(extension, "mk" | "make" | "mak") {
        return !stem.is_empty();
    }
    (name.starts_with("Makefile.") || name.starts_with("GNUmakefile."))
        && !name.ends_with('~')
        && !words(FOREIGN).any(|it| it == extension)
}

/// Whether a file of this name is worth opening, to see if a makefile includes it. Opening every
/// source file of a repository would take longer than the whole run.
pub(super) fn may_be_included(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let suffix = lower.rsplit_once('.').map(|(_, suffix)| suffix);
    let is_kconfig = lower.starts_with("kconfig") || lower.starts_with("config.in");
    let has_telling_stem = suffix.is_none() && lower.contains("make")
        || ["make", "rules", "config", "kbuild"].iter().any(|it| lower.starts_with(it));
    match suffix {
        _ if is_kconfig => false,
        Some(suffix) if words(OF_FRAGMENTS).any(|it| it == suffix) => true,
        Some(suffix) => has_telling_stem && !words(FOREIGN).any(|it| it == suffix),
        None => has_telling_stem,
    }
}

/// Whether the name and the text both speak for a makefile, though none is seen to include it.
pub(super) fn is_plainly_a_fragment(name: &str, text: &str) -> bool {
    let suffix = name.rsplit_once('.').map_or("", |(_, suffix)| suffix);
    let is_comparison =
        |line: &str| matches!(words(line).next(), Some("ifeq" | "ifneq")) && line.contains("$(");
    (name.ends_with("Makefile")
        || words("defs rules gmk gmake mki mkf mkinc").any(|it| it == suffix))
        && !text.starts_with("#!")
        && lines(text).any(is_comparison)
        && lines(text).any(|line| line.starts_with("endif"))
}

/// Whether text has a condition in GNU make's words, and no gap for `configure` to fill.
pub(super) fn has_conditions_of_make(text: &str) -> bool {
    let is_test = |line| words(line).next().is_some_and(|word| TESTS.contains(&word));
    let has_gap = || text.match_indices('@').any(|(at, _)| is_placeholder(&text[at..]));
    (text.contains("$(if ") || lines(text).any(is_test)) && !has_gap()
}

pub(super) fn reason_to_skip(file_name: &str, text: &str) -> Option<&'static str> {
    // Metakit's databases have the suffix `.mk`.
    if text.bytes().take(256).filter(|byte| *byte == 0).nth(1).is_some() {
        return Some("a binary file");
    }
    if ends_lines_in_cr(text) {
        return Some("its lines end in a lone CR, so make reads them as one");
    }
    if is_generated(text) {
        return Some("a generated makefile");
    }
    if file_name.contains(".in.") {
        return Some("a template for configure");
    }
    if text
        .lines()
        .next()
        .is_some_and(|it| it.starts_with("#!") && it.trim_ascii_end().ends_with("sh"))
        && !text.contains([':', '='])
    {
        return Some("a shell script");
    }
    if is_patch(text) {
        return Some("a patch");
    }
    if is_form(text) {
        return Some("a template to fill in");
    }
    let (mut is_continued, mut in_define) = (false, false);
    let (mut has_automake_if, mut has_gnu_if, mut first_words) = (false, false, Vec::new());
    for line in lines(text) {
        if std::mem::replace(&mut is_continued, line.ends_with('\\'))
            || line.starts_with(['\t', '#'])
        {
            continue;
        }
        let mut line_words = words(line);
        match line_words.next().unwrap_or_default() {
            "define" => in_define = true,
            "endef" => in_define = false,
            _ if in_define => {}
            "ifeq" | "ifneq" | "ifdef" | "ifndef" => has_gnu_if = true,
            "if" => has_automake_if |= line_words.count() == 1,
            word => {
                if let Some(reason) = other_dialect(line) {
                    return Some(reason);
                }
                first_words.push(word);
            }
        }
    }
    if has_gnu_if {
        return None;
    }
    if has_automake_if && first_words.into_iter().any(is_automake_name) {
        return Some("a fragment for Automake");
    }
    if has_habit_of_other_make(file_name, text) && !text.contains("$(if ") {
        return Some("a makefile for nmake, wmake, dmake or MMS");
    }
    is_other_text(file_name, text).then_some("it only has the name of a makefile")
}

/// Whether a text has no reference and no recipe, but has lines that make cannot read. Others use
/// these suffixes too, and a checkout without links has the path of the target in a link's place.
fn is_other_text(file_name: &str, text: &str) -> bool {
    const KEYWORDS: &str = "include -include sinclude export unexport override private define \
        endef undefine vpath load -load if else endif";
    if ["$(", "\n\t", "\nendef", "<<<<<<< "].iter().any(|it| text.contains(it)) {
        return false;
    }
    if matches!(file_name, "Makefile" | "makefile" | "GNUmakefile") {
        return text.contains('/') && !text.contains([' ', '\n', ':', '=', '#']);
    }
    let mut is_continued = false;
    lines(text).any(|line| {
        !std::mem::replace(&mut is_continued, line.ends_with('\\'))
            && !line.starts_with([' ', '\t', '#'])
            && !line.contains([':', '=', '$', '\\'])
            && !TESTS.iter().any(|test| line.starts_with(test))
            && words(line).next().is_some_and(|first| !words(KEYWORDS).any(|it| it == first))
    })
}

/// Signs of the makes of DOS, Windows and VMS, in a file that has none of their directives.
fn has_habit_of_other_make(file_name: &str, text: &str) -> bool {
    const TOOLS: &str = "nmake nmk wmake wat watcom owc mms";
    const TARGETS: &str = ".AUTODEPEND .ERASE .EXTENSIONS .SYMBOLIC";
    let is_among = |list, word: &str| words(list).any(|it| it.eq_ignore_ascii_case(word));
    let is_dos_command = |line: &str| {
        let command = line.trim_ascii_start().trim_start_matches(['@', '-']);
        ["del /", "cl.exe ", "link.exe "].iter().any(|it| command.starts_with(it))
    };
    let is_sign = |line: &str| match line.as_bytes().first() {
        Some(b'<') => is_among("<< <<KEEP <<NOKEEP", line.trim_ascii_end()),
        // So dmake opens a recipe that one shell runs.
        Some(b'-' | b'[') => matches!(line.trim_ascii_end(), "[" | "-["),
        Some(b'\t') => {
            line.contains("$(MAKE) ") && words(line).any(|it| is_among("-nologo /nologo", it))
        }
        Some(b' ') if is_dos_command(line) => !text.contains("\n\t"),
        None | Some(b'#') => false,
        Some(_) => {
            let mut special = words(line).take(3).filter(|it| it.starts_with('.'));
            special.any(|it| is_among(TARGETS, it.trim_end_matches(':')))
        }
    };
    // Those makes take a recipe that is indented with blanks. In GNU make's own files it is a slip.
    let is_for_gnu =
        matches!(file_name, "Makefile" | "makefile" | "GNUmakefile") || file_name.ends_with(".mk");
    let may_be_foreign = || !is_for_gnu || [".obj", ".OBJ"].iter().any(|it| text.contains(it));
    file_name.split(['.', '-', '_']).any(|part| is_among(TOOLS, part))
        || lines(text).any(is_sign)
        || may_be_foreign() && recipes_after_blanks(text) >= 2
}

/// How many rules go on with a line that starts with a blank, and that reads as a command.
fn recipes_after_blanks(text: &str) -> usize {
    let (mut count, mut is_in_rule, mut is_continued) = (0, false, false);
    for line in lines(text) {
        let code = line.trim_ascii();
        if std::mem::replace(&mut is_continued, line.ends_with('\\'))
            || code.is_empty()
            || code.starts_with('#')
            || line.starts_with('\t')
        {
            continue;
        }
        let is_statement = words(code)
            .take(2)
            .any(|word| word.contains(['=', ':']) && !word.starts_with(['-', '/']));
        count += usize::from(is_in_rule && line.starts_with(' ') && !is_statement);
        is_in_rule = !line.starts_with(' ') && code.contains(':') && !code.contains('=');
    }
    count
}

/// Whether the text starts as the output of `diff` does.
fn is_patch(text: &str) -> bool {
    let mut lines = lines(text);
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    first.starts_with("diff -")
        || first.starts_with("--- ") && second.starts_with("+++ ")
        || first.starts_with(|it: char| it.is_ascii_digit()) && second.starts_with(['<', '>'])
}

/// Whether several assignments carry one mark that make rejects, to be edited before any use.
fn is_form(text: &str) -> bool {
    fn mark(line: &str) -> Option<&str> {
        let is_in_mark = |byte: &u8| !byte.is_ascii_lowercase() && !b" \t#:$".contains(byte);
        let (mark, rest) = line.split_at(line.bytes().take_while(is_in_mark).count());
        let rest = rest.strip_prefix(' ').filter(|_| !mark.is_empty())?;
        let (name, rest) = rest.split_once(' ')?;
        let is_assignment = ["=", "?=", ":="].iter().any(|it| rest.trim_start().starts_with(it))
            && !name.is_empty()
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        is_assignment.then_some(mark)
    }
    let mut marks = lines(text).filter_map(mark);
    marks.next().is_some_and(|first| marks.filter(|mark| *mark == first).count() >= 2)
        && !text.contains("\nendef")
}

/// Whether the comments at the top say that a program wrote the file.
fn is_generated(text: &str) -> bool {
    const SIGNS: [&str; 9] = [
        "cmake generated file",
        "generated by automake",
        ".in by configure",
        "generated by qmake",
        "generated automatically by configure",
        "generated automatically by makemaker",
        "generated by gyp",
        "autogenerated by premake",
        "@generated",
    ];
    let header = lines(text).take(8).take_while(|line| line.is_empty() || line.starts_with('#'));
    let header =
        header.flat_map(|line| line.trim_start_matches('#').split_ascii_whitespace().take(40));
    let header = header.collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    header.contains("generated")
        && (SIGNS.iter().any(|sign| header.contains(sign))
            || ["do not edit", "don't edit", "do not modify"].iter().any(|it| header.contains(it)))
}

fn other_dialect(line: &str) -> Option<&'static str> {
    const BSD: &str = "if ifdef ifndef ifmake ifnmake elif endif for endfor include sinclude \
        dinclude undef export error warning";
    const NMAKE: &str = "if ifdef ifndef ifeq ifneq else elseif endif include error message undef";
    const TAGS: [&str; 7] = ["{{", "{%", "{#", "<%", "<#", "[%", "%%"];
    let is_directive = |rest: &str, directives: &str| {
        let rest = rest.trim_start_matches(is_blank);
        let (word, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphabetic).count());
        let is_whole_word = after.is_empty() || after.starts_with([' ', '\t', '(', '!', '<', '"']);
        let after = after.trim_start_matches(is_blank);
        let is_statement = after.starts_with([':', '=']) || after.starts_with("+=");
        is_whole_word && !is_statement && words(directives).any(|it| it.eq_ignore_ascii_case(word))
    };
    match line.as_bytes().first()? {
        b'.' if is_directive(line[1..].trim_start_matches('-'), BSD) => {
            Some("a makefile for BSD make")
        }
        b'!' if is_directive(&line[1..], NMAKE) => Some("a makefile for nmake"),
        b'%' if is_directive(&line[1..], "if ifdef elif else endif for endfor include") => {
            Some("a template, or a makefile for another make")
        }
        b'{' | b'<' | b'[' | b'%' if TAGS.iter().any(|it| line.starts_with(it)) => {
            Some("a template")
        }
        b'[' if line[1..].trim_ascii_end().strip_suffix(']').is_some_and(|it| {
            !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_alphanumeric())
        }) =>
        {
            Some("it has sections, as an INI file does")
        }
        _ if is_placeholder(line) => Some("a template for configure"),
        _ if line.ends_with('@') => {
            let (name, value) = line.split_once('=')?;
            let name = name.trim_end_matches([' ', '\t', ':', '?']);
            let is_own_placeholder = value.trim_ascii().trim_matches('@') == name;
            (is_own_placeholder && is_placeholder(value.trim_ascii()))
                .then_some("a template for configure")
        }
        _ => None,
    }
}

/// Whether text starts with `@NAME@`.
fn is_placeholder(text: &str) -> bool {
    let name = text.strip_prefix('@').and_then(|rest| rest.split_once('@')).map(|(name, _)| name);
    name.is_some_and(|name| {
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    })
}

fn is_automake_name(word: &str) -> bool {
    const PRIMARIES: [&str; 11] = [
        "SOURCES",
        "PROGRAMS",
        "LTLIBRARIES",
        "LIBRARIES",
        "HEADERS",
        "SCRIPTS",
        "DATA",
        "MANS",
        "LDADD",
        "LIBADD",
        "DIST",
    ];
    word.starts_with("AM_")
        || matches!(word, "TESTS" | "CLEANFILES")
        || word.rsplit_once('_').is_some_and(|(_, last)| PRIMARIES.contains(&last))
}

/// As `str::lines`, whose search for the end of a line is several times slower.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let last = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    let mut start = 0;
    memchr::memchr_iter(b'\n', text.as_bytes()).chain(last).map(move |end| {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        line.strip_suffix('\r').unwrap_or(line)
    })
}
