//! A number of one scale, compared with a variable of another.

use super::RULE;
use crate::frontend::diagnostic::Diagnostic;
use crate::languages::cmake::analysis::{Analysis, Test, Word};

const YEARS_OF_VISUAL_STUDIO: [u32; 9] = [2005, 2008, 2010, 2012, 2013, 2015, 2017, 2019, 2022];

pub(super) fn check(
    analysis: &Analysis<'_>,
    test: &Test<'_>,
    word: &Word<'_>,
) -> Option<Diagnostic> {
    let (name, (operator, other)) = (word.variable()?, test.comparison(word)?);
    let text = other.literal.filter(|_| operator.word != "MATCHES")?;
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
