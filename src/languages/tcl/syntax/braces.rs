//! Which brace closes which.

/// Where the brace that is open before these bytes is closed.
pub(in crate::languages::tcl) fn closing_brace(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    unescaped_braces(bytes).find(|&offset| {
        let is_last = depth == 0 && bytes[offset] == b'}';
        depth = if bytes[offset] == b'{' { depth + 1 } else { depth.saturating_sub(1) };
        is_last
    })
}

fn unescaped_braces(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let mut escaped = usize::MAX;
    memchr::memchr3_iter(b'{', b'}', b'\\', bytes).filter(move |&offset| {
        let is_backslash = bytes[offset] == b'\\';
        let is_live = offset != escaped;
        if is_live && is_backslash {
            escaped = offset + 1;
        }
        is_live && !is_backslash
    })
}

/// The pairs inside the last word that was searched, so that each level of nesting need not
/// search its text again.
#[derive(Default)]
pub(super) struct Braces {
    /// By their opening offsets. A brace that is never closed ends at `usize::MAX`.
    pairs: Vec<(usize, usize)>,
    /// The index of the pair that is likely to be asked for next.
    next: usize,
    /// The indices of the pairs that are open during a search.
    open: Vec<usize>,
}

impl Braces {
    /// The offset of the brace that closes the one at `start`. Every call gives a start of one text.
    pub fn closing(&mut self, bytes: &[u8], start: usize) -> Option<usize> {
        let index = match self.pairs.get(self.next) {
            Some(&(open, _)) if open == start => Ok(self.next),
            _ => self.pairs.binary_search_by_key(&start, |&(open, _)| open),
        };
        match index.ok().filter(|&index| self.pairs[index].1 < bytes.len()) {
            Some(index) => {
                self.next = index + 1;
                Some(self.pairs[index].1)
            }
            None => self.search(bytes, start + 1),
        }
    }

    fn search(&mut self, bytes: &[u8], inside: usize) -> Option<usize> {
        self.pairs.clear();
        self.open.clear();
        self.next = 0;
        for offset in unescaped_braces(&bytes[inside..]).map(|it| inside + it) {
            if bytes[offset] == b'{' {
                self.open.push(self.pairs.len());
                self.pairs.push((offset, usize::MAX));
            } else if let Some(index) = self.open.pop() {
                self.pairs[index].1 = offset;
            } else {
                return Some(offset);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::{Braces, closing_brace};

    #[test]
    fn a_remembered_pair_is_the_one_that_a_search_finds() {
        let text = br"{a {b \{ {c}} \\{d} {e {f}} {g {h}";
        let mut braces = Braces::default();
        for end in [text.len(), 12, 26] {
            for start in (0..end).filter(|&at| text[at] == b'{') {
                let searched = closing_brace(&text[start + 1..end]).map(|it| start + 1 + it);
                assert_eq!(braces.closing(&text[..end], start), searched, "{start}..{end}");
            }
        }
    }
}
