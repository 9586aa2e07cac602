//! Scripts that are not meant to work: those that tests run to see them fail, and templates.

use std::path::Path;

use super::Surroundings;
use super::reach::LISTS_FILE;

/// What a test harness appends to a script's stem for the output that it expects.
const EXPECTATIONS: [&str; 6] =
    ["-stderr.txt", "-result.txt", ".stderr", ".err", ".expected", ".out"];

const TEST_WORDS: [&str; 6] = ["test", "tests", "testing", "testsuite", "testdata", "unittests"];

const FAULT_WORDS: [&str; 11] = [
    "bad",
    "broken",
    "error",
    "errors",
    "fail",
    "failure",
    "invalid",
    "malformed",
    "corpus",
    "fixtures",
    "testdata",
];

impl Surroundings<'_> {
    /// Whether the file is a test's, with the complaint that CMake is to make of it beside it.
    pub fn is_expected_to_fail(&self) -> bool {
        let (Some(path), Some(_)) = (self.script.path, self.words_below_tests()) else {
            return false;
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let complains = |text: &str| {
            ["CMake Error", "CMake Warning", "CMake Deprecation"].iter().any(|it| text.contains(it))
                || text.trim().parse::<i32>().is_ok_and(|status| status != 0)
        };
        EXPECTATIONS.iter().any(|end| {
            let beside = path.with_file_name(format!("{stem}{end}"));
            self.script.project.files.read(&beside).is_some_and(|it| complains(&it.text))
        })
    }

    /// Whether the file is a test's, and its path says that it is faulty, no script names it, or
    /// it has more errors than a slip would give. What a folder of templates holds is data too, if
    /// it does not parse, and so is an input beside an `expected` file.
    pub fn is_data(&self) -> bool {
        let is_template = || {
            let folder = self.script.path?.parent()?.strip_prefix(self.model()?.root()).ok()?;
            Some(words(folder).iter().any(|word| matches!(&**word, "template" | "templates")))
        };
        let is_input = || {
            self.script.path.is_some_and(|it| !it.ends_with(LISTS_FILE))
                && self.script.has_expected_output()
        };
        if !self.file.errors.is_empty() && (is_template() == Some(true) || is_input()) {
            return true;
        }
        let is_unused = || {
            let module = self.script.path.filter(|path| !path.ends_with(LISTS_FILE))?;
            let stem = module.file_stem()?.to_str()?;
            let last = stem.rsplit(['-', '.']).next()?;
            Some(self.model()?.scripts_with(last.trim_start_matches("Find")).next().is_none())
        };
        self.words_below_tests().is_some_and(|words| {
            words.iter().any(|word| FAULT_WORDS.contains(&word.as_str()))
                || self.file.errors.len() > 2
                || is_unused() == Some(true)
        })
    }

    pub fn belongs_to_tests(&self) -> bool {
        self.words_below_tests().is_some()
    }

    /// The words of the path in the repository, from that of a folder of tests on.
    fn words_below_tests(&self) -> Option<Vec<String>> {
        let path = self.script.path?;
        let is_test = |word: &String| TEST_WORDS.contains(&word.as_str());
        words(path.parent()?).iter().find(|word| is_test(word))?;
        let mut words = words(path.strip_prefix(self.model()?.root()).ok()?);
        Some(words.split_off(words.iter().position(is_test)?))
    }
}

/// In lower case, with `BadInput` as two.
fn words(path: &Path) -> Vec<String> {
    let (mut spaced, mut follows_lower) = (String::new(), false);
    for letter in path.to_string_lossy().chars() {
        spaced.extend((follows_lower && letter.is_ascii_uppercase()).then_some(' '));
        spaced.push(if letter.is_ascii_alphabetic() { letter.to_ascii_lowercase() } else { ' ' });
        follows_lower = letter.is_ascii_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}
