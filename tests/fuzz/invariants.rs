//! What must hold for any bytes. The fuzz targets and the seeded properties share it.

use condlint::{Error, Language, Options};

pub fn assert_all(script: &[u8], language: Language) {
    let mut options = Options::default();
    options.select = Some(vec!["all".into()]);
    accepted(condlint::check(script, language, &options));
    for closed in [true, false] {
        options.closed = closed;
        accepted(condlint::fold(script, language, &options));
    }
    if let Some(once) = accepted(condlint::format(script, language, &options)) {
        let twice = condlint::format(&once, language, &options).expect("formatted text parses");
        assert_eq!(shown(&once), shown(&twice), "formatting is not stable");
    }
    for unsafe_fixes in [false, true] {
        options.unsafe_fixes = unsafe_fixes;
        if let Some(once) = accepted(condlint::fix(script, language, &options)) {
            let twice =
                condlint::fix(&once.script, language, &options).expect("fixed text is read");
            assert_eq!(shown(&once.script), shown(&twice.script), "the fixes do not converge");
        }
    }
}

/// A script may be refused, but a change that fails its own verification is a fault.
fn accepted<T>(result: Result<T, Error>) -> Option<T> {
    result.inspect_err(|error| assert!(!error.cause.contains("bug in condlint"), "{error}")).ok()
}

fn shown(bytes: &[u8]) -> String {
    bytes.escape_ascii().to_string()
}
