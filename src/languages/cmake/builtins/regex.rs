//! CMake's regular expressions: bytes, greedy repetition, and the first alternative wins.
//!
//! The dialect is much smaller than any crate's, and what it lacks or rejects is what the rules
//! have to know, so it is compiled here.

use std::ops::Range;

/// The backtracking steps after which a search gives up.
const STEPS: usize = 100_000;
/// CMake 3 compiles no more groups than this, and CMake 4 no more than [`MOST_GROUPS`].
const PORTABLE_GROUPS: usize = 9;
const MOST_GROUPS: usize = 31;
/// A longer pattern may pass CMake's own limit on the size of the compiled form.
const LONGEST_PATTERN: usize = 8_000;

pub(in crate::languages::cmake) struct Regex {
    program: Vec<Step>,
    pub groups: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Unusable {
    /// No CMake compiles it, for this reason.
    Invalid(&'static str),
    /// Some versions compile it and some do not.
    VersionDependent,
}

/// The search ran out of steps.
pub(in crate::languages::cmake) struct GaveUp;

/// What the whole pattern and each group matched.
pub(in crate::languages::cmake) type Captures = [Option<Range<usize>>; PORTABLE_GROUPS + 1];

/// Jumps are relative, so that compiled pieces can be moved.
#[derive(Clone)]
enum Step {
    Byte(u8),
    Set(Box<[bool; 256]>),
    Any,
    Start,
    End,
    Save(usize),
    /// Tries the first offset, and the second if that fails.
    Split(isize, isize),
    Jump(isize),
}

impl Regex {
    pub fn new(pattern: &str) -> Result<Self, Unusable> {
        if pattern.len() > LONGEST_PATTERN {
            return Err(Unusable::VersionDependent);
        }
        let mut compiler =
            Compiler { pattern: pattern.as_bytes(), at: 0, groups: 0, program: Vec::new() };
        compiler.alternatives().map_err(Unusable::Invalid)?;
        if compiler.at < pattern.len() {
            return Err(Unusable::Invalid("a `)` has no `(`"));
        }
        if compiler.groups > PORTABLE_GROUPS {
            return Err(Unusable::VersionDependent);
        }
        Ok(Self { program: compiler.program, groups: compiler.groups })
    }

    /// The first match at or after `from`. The steps that it takes are added to `spent`.
    pub fn find(
        &self,
        text: &str,
        from: usize,
        spent: &mut usize,
    ) -> Result<Option<Captures>, GaveUp> {
        let limit = *spent + STEPS;
        let mut saved = [usize::MAX; 2 * (PORTABLE_GROUPS + 1)];
        let mut pending = Vec::new();
        for start in from..=text.len() {
            match self.program.first() {
                Some(Step::Start) if start > 0 => break,
                Some(Step::Byte(first)) if text.as_bytes().get(start) != Some(first) => {
                    *spent += 1;
                    continue;
                }
                _ => {}
            }
            pending.push(Retry::From(0, start));
            while let Some(retry) = pending.pop() {
                let (mut step, mut at) = match retry {
                    Retry::From(step, at) => (step, at),
                    Retry::Restore(slot, old) => {
                        saved[slot] = old;
                        continue;
                    }
                };
                loop {
                    *spent += 1;
                    if *spent > limit {
                        return Err(GaveUp);
                    }
                    let Some(current) = self.program.get(step) else {
                        (saved[0], saved[1]) = (start, at);
                        return Ok(Some(std::array::from_fn(|group| {
                            (saved[2 * group + 1] != usize::MAX)
                                .then(|| saved[2 * group]..saved[2 * group + 1])
                        })));
                    };
                    let byte = text.as_bytes().get(at);
                    let mut offset = 1;
                    match current {
                        Step::Byte(wanted) if byte == Some(wanted) => at += 1,
                        Step::Set(set) if byte.is_some_and(|&byte| set[usize::from(byte)]) => {
                            at += 1
                        }
                        Step::Any if byte.is_some() => at += 1,
                        Step::Start if at == 0 => {}
                        Step::End if byte.is_none() => {}
                        Step::Save(slot) => pending
                            .push(Retry::Restore(*slot, std::mem::replace(&mut saved[*slot], at))),
                        Step::Split(first, second) => {
                            pending.push(Retry::From(step.wrapping_add_signed(*second), at));
                            offset = *first;
                        }
                        Step::Jump(distance) => offset = *distance,
                        _ => break,
                    }
                    step = step.wrapping_add_signed(offset);
                }
            }
        }
        Ok(None)
    }

    pub fn is_anchored_anywhere(&self) -> bool {
        self.program.iter().any(|step| matches!(step, Step::Start))
    }
}

enum Retry {
    From(usize, usize),
    Restore(usize, usize),
}

struct Compiler<'a> {
    pattern: &'a [u8],
    at: usize,
    groups: usize,
    program: Vec<Step>,
}

/// Whether the compiled part always takes at least one byte, or why it cannot be compiled.
type HasWidth = Result<bool, &'static str>;

impl Compiler<'_> {
    fn alternatives(&mut self) -> HasWidth {
        let (mut has_width, mut exits) = (true, Vec::new());
        loop {
            let start = self.program.len();
            let mut branch_has_width = false;
            while !matches!(self.pattern.get(self.at), None | Some(b'|' | b')')) {
                branch_has_width |= self.piece()?;
            }
            has_width &= branch_has_width;
            if !self.take(b'|') {
                break;
            }
            self.program.insert(start, Step::Split(1, self.length_from(start) + 2));
            exits.push(self.program.len());
            self.program.push(Step::Jump(0));
        }
        for exit in exits {
            self.program[exit] = Step::Jump(self.length_from(exit));
        }
        Ok(has_width)
    }

    fn piece(&mut self) -> HasWidth {
        let start = self.program.len();
        let has_width = self.atom()?;
        let Some(&repeat @ (b'*' | b'+' | b'?')) = self.pattern.get(self.at) else {
            return Ok(has_width);
        };
        self.at += 1;
        if !has_width && repeat != b'?' {
            return Err("`*` or `+` repeats something that can be empty");
        }
        if matches!(self.pattern.get(self.at), Some(b'*' | b'+' | b'?')) {
            return Err("one `*`, `+` or `?` follows another, and CMake has no lazy repetition");
        }
        let length = self.length_from(start);
        if repeat != b'?' {
            self.program.push(Step::Split(-length, 1));
        }
        if repeat != b'+' {
            self.program.insert(start, Step::Split(1, self.length_from(start) + 1));
        }
        Ok(repeat == b'+')
    }

    fn atom(&mut self) -> HasWidth {
        let step = match self.next().unwrap_or_default() {
            b'(' => return self.group(),
            b'*' | b'+' | b'?' => return Err("a `*`, `+` or `?` has nothing before it to repeat"),
            b'^' => Step::Start,
            b'$' => Step::End,
            b'.' => Step::Any,
            b'[' => self.set()?,
            b'\\' => Step::Byte(self.next().ok_or("it ends in a backslash")?),
            byte => Step::Byte(byte),
        };
        let has_width = !matches!(step, Step::Start | Step::End);
        self.program.push(step);
        Ok(has_width)
    }

    fn group(&mut self) -> HasWidth {
        if self.pattern.get(self.at) == Some(&b'?') {
            return Err("CMake has no `(?...)` groups");
        }
        self.groups += 1;
        let group = self.groups;
        if group > MOST_GROUPS {
            return Err("it has too many groups");
        }
        self.program.push(Step::Save(2 * group));
        let has_width = self.alternatives()?;
        self.program.push(Step::Save(2 * group + 1));
        if self.take(b')') { Ok(has_width) } else { Err("a `(` is never closed") }
    }

    fn set(&mut self) -> Result<Step, &'static str> {
        let is_negated = self.take(b'^');
        let mut set = Box::new([is_negated; 256]);
        let first = self.at;
        loop {
            let byte = self.next().ok_or("a `[` is never closed")?;
            let is_first = self.at == first + 1;
            match (byte, self.pattern.get(self.at)) {
                (b']', _) if !is_first => return Ok(Step::Set(set)),
                (b'-', Some(&last)) if !is_first && last != b']' => {
                    let from = self.pattern[self.at - 2];
                    if from > last {
                        return Err("a range in `[...]` runs backwards");
                    }
                    set[usize::from(from)..=usize::from(last)].fill(!is_negated);
                    self.at += 1;
                }
                _ => set[usize::from(byte)] = !is_negated,
            }
        }
    }

    fn length_from(&self, start: usize) -> isize {
        (self.program.len() - start).cast_signed()
    }

    fn next(&mut self) -> Option<u8> {
        let byte = *self.pattern.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    fn take(&mut self, wanted: u8) -> bool {
        let is_next = self.pattern.get(self.at) == Some(&wanted);
        self.at += usize::from(is_next);
        is_next
    }
}

/// The first piece of another dialect's syntax that CMake silently takes literally, with what to
/// write instead.
pub(in crate::languages::cmake) fn foreign_syntax(pattern: &str) -> Option<(&str, &'static str)> {
    let bytes = pattern.as_bytes();
    let (mut at, mut set_start) = (0, None);
    while at < bytes.len() {
        let rest = &bytes[at..];
        match (rest, set_start) {
            ([b'\\', b'\\', ..], _) => at += 1,
            ([b'\\', letter, ..], _) => {
                let instead = match letter {
                    b'd' => "`[0-9]`",
                    b'D' => "`[^0-9]`",
                    b's' => "`[ \\t]`",
                    b'S' => "`[^ \\t]`",
                    b'w' => "`[A-Za-z0-9_]`",
                    b'W' => "`[^A-Za-z0-9_]`",
                    b'b' => "`(^|[^A-Za-z0-9_])` before a word or `([^A-Za-z0-9_]|$)` after it",
                    b'1'..=b'9' => "a second test of `CMAKE_MATCH_n`",
                    _ => "",
                };
                if !instead.is_empty() {
                    return Some((&pattern[at..at + 2], instead));
                }
                at += usize::from(set_start.is_none());
            }
            ([b'[', b':', ..], Some(_)) => {
                let name = rest[2..].iter().take_while(|byte| byte.is_ascii_lowercase()).count();
                if name > 0 && rest[2 + name..].starts_with(b":]") {
                    return Some((
                        &pattern[at..at + name + 4],
                        "the characters themselves, such as `0-9`",
                    ));
                }
            }
            ([b'[', b'^', ..], None) => set_start = Some(at + 2),
            ([b'[', ..], None) => set_start = Some(at + 1),
            ([b']', ..], Some(first)) if at > first => set_start = None,
            ([b'{', b'0'..=b'9', ..], None) if at > 0 && bytes[at - 1] != b'$' => {
                let count = rest[1..]
                    .iter()
                    .take_while(|byte| byte.is_ascii_digit() || **byte == b',')
                    .count();
                if rest.get(count + 1) == Some(&b'}') {
                    return Some((
                        &pattern[at..at + count + 2],
                        "the piece as many times as it must occur",
                    ));
                }
            }
            _ => {}
        }
        at += 1;
    }
    None
}
