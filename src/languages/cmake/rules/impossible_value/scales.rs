//! A number of one scale, compared with a variable of another.

use super::RULE;
use crate::frontend::diagnostic::Diagnostic;
use crate::languages::cmake::analysis::{Analysis, Test, Word};
use crate::languages::cmake::syntax::shape::Class;

const YEARS_OF_VISUAL_STUDIO: [u32; 9] = [2005, 2008, 2010, 2012, 2013, 2015, 2017, 2019, 2022];

pub(super) fn check(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|_| operator.word != "MATCHES")?;
    if let Some(finding) = malformed_version(operator.class, other) {
        return Some(finding);
    }
    let major = || text.split('.').next()?.parse::<u32>().ok();
    let example = match name {
        "MSVC_VERSION"
            if major().is_some_and(|it| {
                (1..1000).contains(&it) || YEARS_OF_VISUAL_STUDIO.contains(&it)
            }) =>
        {
            "1929"
        }
        "MSVC_TOOLSET_VERSION" if major().is_some_and(|it| (1..60).contains(&it) || it >= 1000) => {
            "142"
        }
        "CMAKE_C_COMPILER_VERSION" | "CMAKE_CXX_COMPILER_VERSION"
            if major().is_some_and(|it| (1200..2000).contains(&it)) =>
        {
            "19.29"
        }
        "CMAKE_CXX_STANDARD" if text.contains("++") || major().is_some_and(|it| it > 100) => "17",
        _ => return None,
    };
    (!analysis.surroundings.may_set_itself(name) || name == "CMAKE_CXX_STANDARD").then(|| {
        Diagnostic::new(
            &RULE,
            other.span,
            format!("`{name}` is a number such as {example}, and never near {text}"),
        )
        .help("compare it with a number of its own scale")
    })
}

/// CMake stops reading a version at a comma or at a leading `v`.
fn malformed_version(class: Class, version: &Word<'_>) -> Option<Diagnostic> {
    let text = version.content;
    let mended =
        (class == Class::Version).then(|| text.trim_start_matches('v').replace(',', "."))?;
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let loses_nothing = !text.starts_with('v') && text.split(',').skip(1).all(|it| it == "0");
    (!loses_nothing && mended.contains('.') && mended.split('.').all(is_number)).then(|| {
        let read = text.split([',', 'v']).next().filter(|it| !it.is_empty()).unwrap_or("0");
        Diagnostic::new(&RULE, version.span, format!("CMake reads this version as {read}"))
            .help(format!("write `{mended}`"))
    })
}
