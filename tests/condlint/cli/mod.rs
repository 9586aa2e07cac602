//! The behaviour that the three languages share.

mod baseline;
mod commands;
mod configuration;
#[cfg(unix)]
mod faults;
mod files;
mod fixing;
#[cfg(target_os = "linux")]
mod limits;
mod options;
mod output;
#[cfg(unix)]
mod paths;
mod style;
mod suppressions;
#[cfg(target_os = "linux")]
mod terminal;

const ENV_RULE: &str = "cmake/env-always-false";
/// One finding of [`ENV_RULE`] on line 1, with an unsafe fix.
const BUGGY: &str = "if(ENV{CI})\nendif()\n";
const REPAIRED: &str = "if(DEFINED ENV{CI})\nendif()\n";
/// No finding, and a layout that the formatter changes.
const FLAT: &str = "if(A)\nmessage(a)\nendif()\n";
const INDENTED: &str = "if(A)\n  message(a)\nendif()\n";
/// One finding of `make/tab-prefixed-directive` on line 2, with a safe fix.
const TABBED: &str = "ifdef A\n\tifdef B\nX = 1\nendif\nendif\n";
const NONE: [&str; 0] = [];
