//! Scripts that reach a variable or a policy by an unusual way. fixtures/cmake/traps/verdicts.tsv
//! records what cmake does with each.

use super::{copy_of, verdicts};
use crate::support::checkout;

#[test]
fn fold_gives_the_truth_or_unknown() {
    let table = std::fs::read_to_string(checkout("fixtures/cmake/traps/verdicts.tsv")).unwrap();
    assert!(table.lines().count() > 25);
    for row in table.lines().skip(1) {
        let [file, flags, line, truth, why] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not five columns: {row}");
        };
        let (case, name) = file.split_once('/').unwrap_or((file, file));
        let scratch = copy_of(&format!("fixtures/cmake/traps/{case}"));
        let arguments: Vec<_> = flags.split_whitespace().chain([name]).collect();
        let verdict = &verdicts(&scratch, &arguments)[&(name.to_owned(), line.parse().unwrap())];
        assert!(verdict == truth || verdict == "unknown", "{file} is called {verdict}. {why}");
    }
}
