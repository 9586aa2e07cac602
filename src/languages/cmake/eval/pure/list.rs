//! `list()`.

use std::borrow::Cow;

use super::integer;
use crate::languages::cmake::builtins::regex::Regex;
use crate::languages::cmake::builtins::text::split_list;

/// The output's new value, which `Some(None)` leaves unset.
pub(super) fn compute(
    arguments: &[&str],
    list: Option<&str>,
    keeps_empty_items: bool,
) -> Option<Option<String>> {
    let (mode, rest) = (*arguments.first()?, arguments.get(2..)?);
    let text = list.unwrap_or_default();
    match (mode, rest) {
        ("APPEND" | "PREPEND", []) => return list.is_none().then_some(None),
        ("APPEND" | "PREPEND", _) if text.is_empty() => return Some(Some(rest.join(";"))),
        ("APPEND", _) => return Some(Some(format!("{text};{}", rest.join(";")))),
        ("PREPEND", _) => return Some(Some(format!("{};{text}", rest.join(";")))),
        _ => {}
    }
    let items: Vec<Cow<'_, str>> =
        if text.is_empty() { Vec::new() } else { split_list(text).collect() };
    if !keeps_empty_items && items.iter().any(|item| item.is_empty()) {
        return None;
    }
    let position = |index: &str| {
        integer(index)
            .and_then(|index| {
                if index < 0 {
                    items.len().checked_add_signed(index)
                } else {
                    Some(index.cast_unsigned())
                }
            })
            .filter(|&index| index < items.len())
    };
    let query = match (mode, rest) {
        ("LENGTH", [_]) => items.len().to_string(),
        ("GET", [_, .., _]) if list.is_none() => "NOTFOUND".into(),
        ("GET", [indexes @ .., _]) if !indexes.is_empty() => indexes
            .iter()
            .map(|index| Some(&*items[position(index)?]))
            .collect::<Option<Vec<_>>>()?
            .join(";"),
        ("FIND", [wanted, _]) => items
            .iter()
            .position(|item| item == wanted)
            .map_or("-1".into(), |index| index.to_string()),
        ("JOIN", [glue, _]) => items.join(glue),
        ("SUBLIST", [start, length, _]) => {
            let (start, length) = (
                position(start).filter(|_| !start.starts_with('-'))?,
                integer(length).filter(|&length| length >= -1)?,
            );
            items[start..]
                .iter()
                .take(length.cast_unsigned())
                .map(AsRef::as_ref)
                .collect::<Vec<_>>()
                .join(";")
        }
        ("REMOVE_DUPLICATES" | "REVERSE" | "SORT", []) | ("REMOVE_ITEM", [_, ..])
            if list.is_none() =>
        {
            return Some(None);
        }
        // Versions differ in how often they split what they put back together.
        _ if list.is_none()
            || text.contains(['\\', '[', ']'])
            || rest.iter().any(|word| mode != "FILTER" && word.contains([';', '\\', '[', ']'])) =>
        {
            return None;
        }
        _ => {
            let positions = rest.iter().map(|index| position(index)).collect::<Vec<_>>();
            rearrange(mode, rest, &positions, items.iter().map(AsRef::as_ref).collect())?.join(";")
        }
    };
    Some(Some(query))
}

/// The list after a change in place. `positions` are the arguments read as indexes.
fn rearrange<'t>(
    mode: &str,
    rest: &[&'t str],
    positions: &[Option<usize>],
    mut items: Vec<&'t str>,
) -> Option<Vec<&'t str>> {
    if items.len() * rest.len() > 100_000 {
        return None;
    }
    match (mode, rest) {
        ("REVERSE", []) => items.reverse(),
        ("SORT", []) => items.sort_unstable(),
        ("REMOVE_DUPLICATES", []) => {
            let mut seen = rustc_hash::FxHashSet::default();
            items.retain(|item| seen.insert(*item));
        }
        ("REMOVE_ITEM", [_, ..]) if !rest.contains(&"") => {
            items.retain(|item| !rest.contains(item))
        }
        ("REMOVE_AT", [_, ..]) if !positions.contains(&None) => {
            items = items
                .into_iter()
                .enumerate()
                .filter(|(index, _)| !positions.contains(&Some(*index)))
                .map(|(_, item)| item)
                .collect();
        }
        ("INSERT", [_, new @ ..]) if !new.is_empty() => {
            let at = positions[0]?;
            items.splice(at..at, new.iter().copied());
        }
        ("POP_BACK", []) if items.len() > 1 => items.truncate(items.len() - 1),
        ("POP_FRONT", []) if items.len() > 1 => items = items.split_off(1),
        ("FILTER", [action @ ("INCLUDE" | "EXCLUDE"), "REGEX", pattern]) if items.len() <= 256 => {
            let regex = Regex::new(pattern).ok()?;
            let matches = items
                .iter()
                .map(|item| regex.find(item, 0, &mut 0).ok().map(|found| found.is_some()))
                .collect::<Option<Vec<_>>>()?;
            items = items
                .into_iter()
                .zip(matches)
                .filter(|(_, matches)| *matches == (*action == "INCLUDE"))
                .map(|(item, _)| item)
                .collect();
        }
        _ => return None,
    }
    Some(items)
}
