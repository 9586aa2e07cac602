//! What the comments at the top of a script say about it.

/// Whether they say that a program wrote the file, and either forbid changes or have one of `signs`.
pub(crate) fn is_generated(text: &str, signs: &[&str]) -> bool {
    const BANS: [&str; 4] = ["@generated", "do not edit", "don't edit", "do not modify"];
    let has_stem = |line: &str| line.contains("enerated") || line.contains("ENERATED");
    let lines = text.lines().take(8);
    let comments = lines.take_while(|line| line.is_empty() || line.starts_with('#'));
    if !comments.clone().any(has_stem) {
        return false;
    }
    let words =
        comments.flat_map(|line| line.trim_start_matches('#').split_ascii_whitespace().take(40));
    let header = words.collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    header.contains("generated") && BANS.iter().chain(signs).any(|sign| header.contains(sign))
}
