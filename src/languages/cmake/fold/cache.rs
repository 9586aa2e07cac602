//! Reads a configured build folder, for `-B`.

use std::path::{Path, PathBuf};

use super::{fault, read_bytes};
use crate::frontend::world::WorldError;
use crate::languages::cmake::eval::{Build, Entry, LISTS_FILE, Setup};
use crate::project::Files;

const CACHE: &str = "CMakeCache.txt";

/// The next configure in a build folder. `start` is where the user looks for its sources.
pub(super) fn read(files: &dyn Files, folder: &Path, start: &Path) -> Result<Setup, WorldError> {
    let path = folder.join(CACHE);
    if !files.exists(&path) {
        let cause = match files.is_folder(folder) {
            true => "it has no CMakeCache.txt; configure it first, with `cmake -S SOURCE -B BUILD`",
            false => "there is no such build folder",
        };
        return Err(fault(folder, cause));
    }
    let mut setup = Setup { entries: entries(&read_bytes(files, &path)?), ..Setup::default() };
    let required = |name: &str| {
        let cause = || fault(&path, format!("it has no {name}, so no configure has written it"));
        setup.entry(name).map(str::to_owned).ok_or_else(cause)
    };
    let (source, binary) = (required("CMAKE_HOME_DIRECTORY")?, required("CMAKE_CACHEFILE_DIR")?);
    let [major, minor, patch] =
        ["MAJOR", "MINOR", "PATCH"].map(|part| required(&format!("CMAKE_CACHE_{part}_VERSION")));
    let version = format!("{}.{}.{}", major?, minor?, patch?);
    let top = Path::new(&source).join(LISTS_FILE);
    let real_source = files.real(Path::new(&source));
    if files.real(Path::new(&binary)) != files.real(folder) {
        return Err(fault(
            folder,
            format!("it was configured as {binary}, and moved or copied since"),
        ));
    }
    let is_related = start.starts_with(&real_source) || real_source.starts_with(start);
    if !files.exists(&top) || !is_related {
        return Err(fault(folder, format!("it is a build of other sources, those in {source}")));
    }
    let unfinished =
        || fault(folder, "its configure has not finished; run cmake there until it succeeds");
    let platform_files = platform_files(files, folder, &version)
        .filter(|_| files.exists(&folder.join("CMakeFiles/TargetDirectories.txt")))
        .ok_or_else(unfinished)?;
    let modules = setup.entry("CMAKE_ROOT").map(|root| Path::new(root).join("Modules"));
    setup.build = Some(Build {
        version: platform_files.file_name().map_or(version, |name| name.to_string_lossy().into()),
        host: host(&read_bytes(files, &platform_files.join("CMakeSystem.cmake"))?),
        modules: modules.filter(|modules| files.is_folder(modules)),
        platform_files,
    });
    Ok(Setup { top, binary: Some(binary), ..setup })
}

/// The folder is named after CMake's full version, which may have a suffix such as `-rc1`.
fn platform_files(files: &dyn Files, build: &Path, version: &str) -> Option<PathBuf> {
    let parent = build.join("CMakeFiles");
    let is_complete = |folder: &PathBuf| files.exists(&folder.join("CMakeSystem.cmake"));
    let has_suffix = |folder: &PathBuf| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        name.strip_prefix(version).is_some_and(|suffix| suffix.starts_with('-'))
    };
    let plain = Some(parent.join(version)).filter(is_complete);
    plain.or_else(|| files.folders(&parent).into_iter().filter(has_suffix).find(is_complete))
}

fn host(system_file: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(system_file);
    let (_, rest) = text.split_once("set(CMAKE_HOST_SYSTEM_NAME \"")?;
    Some(rest.split_once('"')?.0.to_owned())
}

/// Each line is decoded by itself, so that a stray byte spoils one value at most.
fn entries(bytes: &[u8]) -> Vec<Entry> {
    let entry = |line: &[u8]| {
        let decoded = String::from_utf8_lossy(line);
        let (name, kind, text) = split_entry(decoded.trim_ascii())?;
        let is_property =
            ["-ADVANCED", "-MODIFIED", "-STRINGS"].iter().any(|end| name.ends_with(end));
        let unquoted = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        (!is_property || kind != "INTERNAL").then(|| Entry {
            name: name.to_owned(),
            text: str::from_utf8(line).is_ok().then(|| unquoted.unwrap_or(text).to_owned()),
            has_type: !matches!(kind, "" | "UNINITIALIZED"),
            source: CACHE.into(),
        })
    };
    bytes.split(|&byte| byte == b'\n').filter_map(entry).collect()
}

/// Splits `NAME:TYPE=VALUE`, in which the name may be quoted and the type left out.
fn split_entry(line: &str) -> Option<(&str, &str, &str)> {
    if line.starts_with('#') || line.starts_with("//") {
        return None;
    }
    let (name, rest) = match line.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"')?,
        None => line.split_at(line.find([':', '='])?),
    };
    let (kind, text) = rest.split_once('=')?;
    Some((name, kind.trim_start_matches(':'), text))
}
