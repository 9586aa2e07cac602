//! The policies that change how conditions, loops and assignments behave.

use crate::frontend::settings::Version;

/// CMake is taken to be at least this recent, whatever minimum a script declares.
pub(in crate::languages::cmake) const OLDEST_SUPPORTED: Version = Version(3, 7);
/// CMake 4 has no OLD behaviour for policies from before this version.
const OLDEST_IN_CMAKE_4: Version = Version(3, 5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Policy {
    EmptyItems,
    Constants,
    StrictReferences,
    QuotedArguments,
    InList,
    Test,
    OptionKeepsVariable,
    AdvancedNeedsEntry,
    LoopVariableScope,
    CacheKeepsVariable,
    DependentOptionSyntax,
    WhileErrors,
    PathEqual,
    ReturnArguments,
    PathIsPrefix,
}

/// The number of each [`Policy`], in order.
const NUMBERS: [u32; 15] = [7, 12, 53, 54, 57, 64, 77, 102, 124, 126, 127, 130, 139, 140, 222];

impl Policy {
    /// The number of each policy that is tracked.
    pub fn numbers() -> impl Iterator<Item = u32> {
        NUMBERS.into_iter()
    }

    pub fn id(self) -> String {
        format!("CMP{:04}", NUMBERS[self as usize])
    }

    pub fn introduced(self) -> Version {
        introduced(NUMBERS[self as usize]).unwrap_or(OLDEST_SUPPORTED)
    }
}

/// The number in `CMP0054`.
pub(in crate::languages::cmake) fn number(id: &str) -> Option<u32> {
    id.strip_prefix("CMP")
        .filter(|digits| digits.len() == 4 && digits.bytes().all(|byte| byte.is_ascii_digit()))?
        .parse()
        .ok()
}

/// The version that brought a policy, if it is one that exists today.
pub(in crate::languages::cmake) fn introduced(number: u32) -> Option<Version> {
    // The last policy of each minor version, from 3.0 and from 4.0.
    const LAST_OF_3: [u32; 32] = [
        50, 54, 56, 63, 65, 65, 65, 66, 67, 69, 71, 72, 75, 81, 88, 94, 97, 102, 108, 114, 120,
        126, 128, 129, 139, 142, 143, 151, 155, 161, 170, 180,
    ];
    const LAST_OF_4: [u32; 6] = [185, 197, 204, 210, 219, 226];
    let minor =
        |lasts: &[u32]| (0..).zip(lasts).find(|(_, last)| number <= **last).map(|(minor, _)| minor);
    if number <= 23 {
        return Some(Version(2, 8));
    }
    minor(&LAST_OF_3)
        .map(|minor| Version(3, minor))
        .or(minor(&LAST_OF_4).map(|minor| Version(4, minor)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Status {
    New,
    Old,
    /// Behaves as OLD, unless CMake 4 or `CMAKE_POLICY_DEFAULT_CMPnnnn` says otherwise.
    Unset,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) struct Policies {
    statuses: [Status; NUMBERS.len()],
    /// The oldest CMake that the script says it runs under.
    pub minimum: Option<Version>,
}

impl Policies {
    pub const UNKNOWN: Self = Self { statuses: [Status::Unknown; NUMBERS.len()], minimum: None };
    pub const UNSET: Self = Self { statuses: [Status::Unset; NUMBERS.len()], minimum: None };

    /// The policies after `cmake_minimum_required(VERSION minimum...maximum)`.
    pub fn of_versions(minimum: Version, maximum: Version) -> Self {
        let statuses = NUMBERS.map(|number| match introduced(number) {
            Some(version) if version <= maximum.min(minimum.max(OLDEST_SUPPORTED)) => Status::New,
            // The upper bound counts only as far as the CMake that runs knows it.
            Some(version) if version <= maximum => Status::Unknown,
            _ => Status::Unset,
        });
        Self { statuses, minimum: Some(minimum) }
    }

    pub fn status(&self, policy: Policy) -> Status {
        self.statuses[policy as usize]
    }

    pub fn status_by_number(&self, number: u32) -> Status {
        let index = NUMBERS.iter().position(|&known| known == number);
        index.map_or(Status::Unknown, |index| self.statuses[index])
    }

    /// Whether the NEW behaviour holds, if every run agrees. In a closed world nothing outside
    /// sets a policy.
    pub fn is_new(&self, policy: Policy, closed: bool) -> Option<bool> {
        let may_be_cmake_4 = self.minimum.is_none() && policy.introduced() < OLDEST_IN_CMAKE_4;
        match self.status(policy) {
            Status::New => Some(true),
            Status::Old => Some(false),
            Status::Unset if closed && !may_be_cmake_4 => Some(false),
            Status::Unset | Status::Unknown => None,
        }
    }

    /// Whether every CMake that runs the script is at least this recent.
    pub fn guarantee(&self, version: Version) -> bool {
        version <= self.minimum.map_or(OLDEST_SUPPORTED, |minimum| minimum.max(OLDEST_SUPPORTED))
    }

    /// The policies that are NEW, with no claim about the others.
    pub fn only_new(self) -> Self {
        Self {
            statuses: self
                .statuses
                .map(|status| if status == Status::New { status } else { Status::Unknown }),
            ..self
        }
    }

    pub fn join(mut self, other: Self) -> Self {
        for (own, other) in self.statuses.iter_mut().zip(other.statuses) {
            *own = match (*own, other) {
                (Status::Old, Status::Unset) | (Status::Unset, Status::Old) => Status::Unset,
                _ if *own == other => other,
                _ => Status::Unknown,
            };
        }
        Self { minimum: self.minimum.min(other.minimum), ..self }
    }

    /// The caller's policies after a call whose own went from `start` to `end`, since what a
    /// function or macro sets leaks out. One that ends as it started may have been set too.
    pub fn after_call(self, start: Self, end: Self) -> Self {
        let mut result = self.join(end);
        for index in
            (0..NUMBERS.len()).filter(|&index| start.statuses[index] != end.statuses[index])
        {
            if end.statuses[index] != Status::Unknown {
                result.statuses[index] = end.statuses[index];
            }
        }
        Self { minimum: self.minimum, ..result }
    }
}

/// What a `cmake_minimum_required` or `cmake_policy` command does.
#[derive(Clone, Copy, Debug)]
pub(in crate::languages::cmake) enum Change {
    Versions(Version, Version),
    Set(u32, Status),
    /// Loops over policy names are common, and what is NEW stays so.
    SetSomeToNew,
    Push,
    Pop,
    Unknown,
}

impl Change {
    /// Whether it can change a policy that is tracked.
    pub fn matters(self) -> bool {
        !matches!(self, Self::Set(number, _) if !NUMBERS.contains(&number))
    }

    /// Reads the arguments of either command, of which `None` is not known.
    pub fn read(arguments: &[Option<&str>]) -> Option<Self> {
        match *arguments {
            [Some("VERSION"), Some(range), ..] => {
                let (minimum, maximum) = range.split_once("...").unwrap_or((range, range));
                Some(
                    leading_version(minimum)
                        .zip(leading_version(maximum))
                        .map_or(Self::Unknown, |(minimum, maximum)| {
                            Self::Versions(minimum, maximum)
                        }),
                )
            }
            [Some("SET"), Some(id), status] => {
                let status = match status {
                    Some("NEW") => Status::New,
                    Some("OLD") => Status::Old,
                    _ => Status::Unknown,
                };
                number(id).map(|number| Self::Set(number, status))
            }
            [Some("SET"), None, Some("NEW")] => Some(Self::SetSomeToNew),
            [Some("PUSH")] => Some(Self::Push),
            [Some("POP")] => Some(Self::Pop),
            [Some("GET" | "GET_WARNING"), ..] | [] => None,
            _ => Some(Self::Unknown),
        }
    }
}

/// CMake reads two numbers and ignores the rest, so `3.5..3.31` is 3.5.
fn leading_version(text: &str) -> Option<Version> {
    let (major, rest) = text.split_once('.')?;
    let minor = rest.split(|character: char| !character.is_ascii_digit()).next()?;
    Some(Version(major.parse().ok()?, minor.parse().ok()?))
}

/// The policies in force, above those that `cmake_policy(PUSH)` saved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::languages::cmake) struct PolicyStack {
    pub current: Policies,
    /// Whether a command has set any, other than between `PUSH` and `POP`.
    pub was_set: bool,
    saved: Vec<(Policies, bool)>,
}

impl PolicyStack {
    /// Deeper entries are dropped, so that every branch can afford a copy.
    const MOST_SAVED: usize = 16;

    pub fn new(current: Policies) -> Self {
        Self { current, was_set: false, saved: Vec::new() }
    }

    pub fn apply(&mut self, change: Change) {
        self.was_set |= change.matters() && !matches!(change, Change::Push);
        match change {
            Change::Versions(minimum, maximum) => {
                let known = self.current.minimum;
                self.current = Policies::of_versions(minimum, maximum);
                self.current.minimum = self.current.minimum.max(known);
            }
            Change::SetSomeToNew => self.current = self.current.only_new(),
            Change::Set(number, status) => {
                if let Some(index) = NUMBERS.iter().position(|&known| known == number) {
                    self.current.statuses[index] = status;
                }
            }
            Change::Push => {
                if self.saved.len() == Self::MOST_SAVED {
                    self.saved.remove(0);
                }
                self.saved.push((self.current, self.was_set));
            }
            Change::Pop => {
                let (saved, was_set) = self.saved.pop().unwrap_or((Policies::UNKNOWN, true));
                (self.current.statuses, self.was_set) = (saved.statuses, was_set);
            }
            Change::Unknown => self.current = Policies::UNKNOWN,
        }
    }

    pub fn join(&mut self, other: &Self) {
        self.current = self.current.join(other.current);
        self.was_set |= other.was_set;
        if self.saved != other.saved {
            self.saved.clear();
        }
    }
}
