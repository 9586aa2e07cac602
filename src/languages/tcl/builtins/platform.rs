//! What `tcl_platform` holds on each platform, whatever the machine.

use crate::frontend::world::Platform;

pub(in crate::languages::tcl) fn elements(platform: Platform) -> [(&'static str, &'static str); 3] {
    let (family, system, separator) = match platform {
        Platform::LinuxGcc => ("unix", "Linux", ":"),
        Platform::MacosClang => ("unix", "Darwin", ":"),
        Platform::WindowsMsvc => ("windows", "Windows NT", ";"),
    };
    [("platform", family), ("os", system), ("pathSeparator", separator)]
}
