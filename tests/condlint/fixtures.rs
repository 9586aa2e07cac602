//! Runs everything under fixtures/ and the examples on the rules' pages, as docs/adding-a-rule.md
//! describes. `cargo test fixtures::make` runs one language, and `FIXTURE=word` only the paths
//! that hold the word.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Ran, Scratch, checkout, entries, files_under};

macro_rules! language {
    ($name:ident, $extension:literal) => {
        mod $name {
            const SUITE: super::Suite =
                super::Suite { language: stringify!($name), extension: $extension };

            #[test]
            fn rules() {
                SUITE.each("rules", super::Suite::rule);
            }

            #[test]
            fn clean() {
                SUITE.each("clean", super::Suite::clean);
            }

            #[test]
            fn fold() {
                SUITE.each("fold", super::Suite::fold);
            }

            #[test]
            fn format() {
                SUITE.each("format", super::Suite::format);
            }

            #[test]
            fn projects() {
                SUITE.each("projects", super::Suite::project);
            }

            #[test]
            fn pages() {
                SUITE.pages();
            }
        }
    };
}

language!(cmake, "cmake");
language!(make, "mk");
language!(tcl, "tcl");

#[test]
fn pages_of_shared_rules() {
    let suite = Suite { language: "cmake", extension: "cmake" };
    suite.all(entries(&checkout("rules/condlint")), Suite::page);
}

#[derive(Clone, Copy)]
struct Suite {
    language: &'static str,
    extension: &'static str,
}

/// What is wrong with one fixture.
type Faults = Vec<String>;

impl Suite {
    fn each(self, kind: &str, test: fn(Self, &Path, &mut Faults)) {
        let mut paths = entries(&checkout(&format!("fixtures/{}/{kind}", self.language)));
        paths.retain(|path| !name(path).contains(".snap"));
        self.all(paths, test);
    }

    fn all(self, paths: Vec<PathBuf>, test: fn(Self, &Path, &mut Faults)) {
        let wanted = std::env::var("FIXTURE").unwrap_or_default();
        let mut report = String::new();
        for path in paths.iter().filter(|path| path.to_string_lossy().contains(&wanted)) {
            let mut faults = Faults::new();
            if catch_unwind(AssertUnwindSafe(|| test(self, path, &mut faults))).is_err() {
                faults.push("see the panic or the snapshot's difference above".into());
            }
            let shown = path.strip_prefix(checkout("")).unwrap().display();
            report.extend(faults.iter().map(|fault| format!("{shown}: {fault}\n")));
        }
        assert!(report.is_empty(), "\n{report}");
    }

    /// A copy of a fixture with no other file around it.
    fn alone(self, path: &Path) -> Alone {
        Alone::new(self, name(path), &fs::read(path).unwrap())
    }

    fn rule(self, path: &Path, faults: &mut Faults) {
        let rule = format!("{}/{}", self.language, name(path).split('.').next().unwrap());
        let file = self.alone(path);
        let found = findings(&file.run(&["--select", &rule, "--output-format", "json"]), faults);
        compare(&expectations(path, &rule), &places(&found), faults);

        let mut snapshot = file.run(&["--select", &rule]).stdout;
        let broken = file.syntax_errors();
        for (title, flags) in [("Safe fixes", &[][..]), ("Unsafe fixes", &["--unsafe-fixes"])] {
            let run = |mode| file.run(&[&[mode, "--no-format", "--select", &rule], flags].concat());
            let diff = run("--diff").stdout;
            if !diff.is_empty() {
                snapshot += &format!("{title}:\n{diff}\n");
            }
            let fixed = run("--fix");
            if fixed.code > 1 {
                faults.push(format!("{title} failed: {}", fixed.stderr));
            } else if run("--diff").code != 0 {
                faults.push(format!("{title} do not converge"));
            } else if file.syntax_errors() > broken {
                faults.push(format!("{title} add a syntax error"));
            }
        }
        insta::with_settings!({
            snapshot_path => path.parent().unwrap(),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, { insta::assert_snapshot!(name(path), snapshot) });
    }

    fn clean(self, path: &Path, faults: &mut Faults) {
        for file in if path.is_dir() { files_under(path) } else { vec![path.to_owned()] } {
            let mut found = findings(&self.alone(&file).run(&["--output-format", "json"]), faults);
            found.retain(|finding| finding["severity"] != "note");
            compare(&[], &places(&found), faults);
        }
    }

    fn fold(self, path: &Path, faults: &mut Faults) {
        let file = self.alone(path);
        let mut stated = 0;
        for (marker, flags) in [("# verdict:", &[][..]), ("# closed:", &["--closed"])] {
            let ran = file.run(&[&["fold", "--output-format", "json"], flags].concat());
            let rows = findings(&ran, faults);
            for (line, expected) in marks(path, marker, &["# verdict:", "# closed:"]) {
                let row = rows.iter().find(|row| row["line"] == line);
                let verdict = row.map_or("no condition", |row| row["verdict"].as_str().unwrap());
                if expected.split_whitespace().next() != Some(verdict) {
                    faults.push(format!("line {line}: `{marker} {expected}`, but got {verdict}"));
                }
                stated += 1;
            }
        }
        if stated == 0 {
            faults.push("it states no verdict".into());
        }
    }

    /// Formats the `before` file, and the `after` file too, which must stay as it is.
    fn format(self, path: &Path, faults: &mut Faults) {
        let expected = fs::read(path.with_file_name(name(path).replace(".before.", ".after.")));
        let file = self.alone(path);
        let ran = file.run(&["format"]);
        let formatted = file.scratch.read(&file.name);
        if ran.code != 0 {
            faults.push(ran.stderr);
        } else if formatted != *expected.as_ref().unwrap() {
            let (expected, formatted) = (lossy(&expected.unwrap()), lossy(&formatted));
            let diff = similar::TextDiff::from_lines(&expected, &formatted);
            faults.push(format!("\n{}", diff.unified_diff().header("expected", "formatted")));
        }
    }

    fn project(self, root: &Path, faults: &mut Faults) {
        let scratch = Scratch::new();
        let files = files_under(root);
        let relative = |file: &Path| file.strip_prefix(root).unwrap().to_str().unwrap().to_owned();
        for file in &files {
            scratch.write(relative(file), fs::read(file).unwrap());
        }
        let whole = findings(&scratch.run(&["--output-format", "json"]), faults);
        for file in &files {
            let (path, mut own) = (relative(file), Faults::new());
            let walked: Vec<_> = whole.iter().filter(|row| row["path"] == path).cloned().collect();
            let expected = expectations(file, "");
            let qualified = |(line, rule): &(u64, String)| match rule.contains('/') {
                true => (*line, rule.clone()),
                false => (*line, format!("{}/{rule}", self.language)),
            };
            compare(
                &expected.iter().map(qualified).collect::<Vec<_>>(),
                &places(&walked),
                &mut own,
            );
            if findings(&scratch.run(&["--output-format", "json", &path]), &mut own) != walked {
                own.push("named alone, it gets other findings than in the tree".into());
            }
            faults.extend(own.iter().map(|fault| format!("{path}: {fault}")));
        }
    }

    /// Every rule has a page and a fixture, and every page has a rule.
    fn pages(self) {
        let prefix = format!("{}/", self.language);
        let rules = Scratch::new().run(&["rules", "--output-format", "json"]).rows();
        let names = rules.iter().filter_map(|row| row["rule"].as_str()?.strip_prefix(&prefix));
        let mut pages = entries(&checkout(&format!("rules/{prefix}")));
        pages.extend(names.map(|name| checkout(&format!("rules/{prefix}{name}.md"))));
        pages.sort();
        pages.dedup();
        self.all(pages, |suite, page, faults| {
            let stem = name(page).trim_end_matches("md");
            let fixtures = entries(&checkout(&format!("fixtures/{}/rules", suite.language)));
            if !fixtures.iter().any(|fixture| name(fixture).starts_with(stem)) {
                faults.push("the rule has no fixture".into());
            }
            suite.page(page, faults);
        });
    }

    fn page(self, path: &Path, faults: &mut Faults) {
        let page = fs::read_to_string(path).unwrap();
        let rule =
            format!("{}/{}", name(path.parent().unwrap()), name(path).trim_end_matches(".md"));
        if !page.starts_with(&format!("# {rule}\n\n")) || !page.contains("\n## Why\n") {
            faults.push(format!("the page needs the title `# {rule}`, a summary and `## Why`"));
        }
        for (heading, must_fire) in [("Bad", true), ("Good", false)] {
            let Some(example) = example(&page, heading) else {
                return faults.push(format!("no fenced block under `## {heading}`"));
            };
            let file = Alone::new(self, &format!("example.{}", self.extension), example.as_bytes());
            // A suppression is judged only beside the rule that it names.
            let flag = if rule.starts_with("condlint/") { "--extend-select" } else { "--select" };
            let mut found = findings(&file.run(&[flag, &rule, "--output-format", "json"]), faults);
            found.retain(|row| row["rule"] == *rule);
            if found.is_empty() == must_fire {
                faults.push(format!("the {heading} example has {} findings", found.len()));
            }
            if !must_fire && file.syntax_errors() > 0 {
                faults.push("the Good example has a syntax error".into());
            }
            if found.iter().any(|row| !row["fix"].is_null()) && !page.contains("\n## Fix\n") {
                faults.push("the rule has a fix, so its page needs `## Fix`".into());
            }
        }
    }
}

struct Alone {
    scratch: Scratch,
    name: String,
    language: &'static str,
}

impl Alone {
    fn new(suite: Suite, name: &str, bytes: &[u8]) -> Self {
        let scratch = Scratch::new();
        scratch.write(name, bytes);
        // Each `# in FILE: text` is a line of another file of the same repository.
        let mut others = std::collections::BTreeMap::<_, String>::new();
        let text = lossy(bytes);
        for (file, line) in text.lines().filter_map(|it| it.strip_prefix("# in ")?.split_once(": "))
        {
            others.entry(file).or_default().push_str(&format!("{line}\n"));
            others.entry(".git/HEAD").or_default();
        }
        for (file, text) in others {
            scratch.write(file, text.as_bytes());
        }
        Self { scratch, name: name.to_owned(), language: suite.language }
    }

    fn run(&self, arguments: &[&str]) -> Ran {
        self.scratch
            .run(&[arguments, &["--isolated", "--lang", self.language, &self.name]].concat())
    }

    fn syntax_errors(&self) -> usize {
        let rule = format!("{}/syntax-error", self.language);
        self.run(&["--select", &rule, "--output-format", "concise"]).stdout.lines().count()
    }
}

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn findings(ran: &Ran, faults: &mut Faults) -> Vec<Value> {
    if ran.code == 0 || ran.code == 1 {
        return ran.rows();
    }
    faults.push(format!("exit status {}: {}", ran.code, ran.stderr.trim_end()));
    Vec::new()
}

fn places(found: &[Value]) -> Vec<(u64, String)> {
    let place = |row: &Value| (row["line"].as_u64().unwrap(), row["rule"].as_str().unwrap().into());
    found.iter().map(place).collect()
}

/// The text after each comment that starts with `marker`, with the next line that has no marker.
fn marks(path: &Path, marker: &str, markers: &[&str]) -> Vec<(u64, String)> {
    let (mut marks, mut waiting) = (Vec::new(), Vec::new());
    let text = lossy(&fs::read(path).unwrap());
    for (number, line) in (1..).zip(text.trim_start_matches('\u{FEFF}').split('\n').map(str::trim))
    {
        let after = |marker: &str| {
            line.strip_prefix(marker)
                .filter(|rest| !rest.starts_with(char::is_alphabetic) || marker.ends_with(':'))
        };
        if let Some(rest) = after(marker) {
            waiting.push(rest.trim().to_owned());
        } else if !markers.iter().any(|other| after(other).is_some()) {
            marks.extend(waiting.drain(..).map(|text| (number, text)));
        }
    }
    marks
}

/// Reads `# expect` and `# expect 2` as findings of `rule`, and `# expect: a, b` as named.
fn expectations(path: &Path, rule: &str) -> Vec<(u64, String)> {
    let mut expected = Vec::new();
    for (line, text) in marks(path, "# expect", &["# expect"]) {
        let rules = match text.strip_prefix(':') {
            Some(names) if rule.is_empty() => names.split(',').map(str::trim).collect(),
            _ => vec![rule; text.split(' ').next().unwrap().parse().unwrap_or(1)],
        };
        expected.extend(rules.into_iter().map(|rule| (line, rule.to_owned())));
    }
    expected
}

fn compare(expected: &[(u64, String)], found: &[(u64, String)], faults: &mut Faults) {
    let mut missing = expected.to_vec();
    for place in found {
        match missing.iter().position(|expected| expected == place) {
            Some(index) => drop(missing.remove(index)),
            None => faults.push(format!("line {}: unexpected {}", place.0, place.1)),
        }
    }
    faults.extend(missing.iter().map(|(line, rule)| format!("line {line}: missing {rule}")));
}

/// The first fenced block under a heading.
fn example<'a>(page: &'a str, heading: &str) -> Option<&'a str> {
    let (_, section) = page.split_once(&format!("\n## {heading}\n"))?;
    let (_, block) = section.split_once("```")?.1.split_once('\n')?;
    Some(&block[..=block.find("\n```")?])
}
