//! Which generators a branch is for. Those that build several types leave `CMAKE_BUILD_TYPE` unset.

use super::Analysis;
use crate::languages::cmake::syntax::CommandId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::languages::cmake) enum Generators {
    OfOneType,
    OfSeveralTypes,
}

const SIGNS_OF_SEVERAL: [&str; 5] =
    ["MULTI_CONFIG", "CONFIGURATION_TYPES", "MSVC_IDE", "XCODE", "VISUAL STUDIO"];

impl Analysis<'_> {
    /// What the innermost guard that asks about the generator lets through to a command.
    pub fn generators_around(&self, id: CommandId) -> Option<Generators> {
        self.arms_around(id).find_map(|(block, arm)| {
            [arm.header, block.first.header].into_iter().find_map(|guard| {
                let text = self.text(self.file.commands[guard].parentheses).to_ascii_uppercase();
                let sign = SIGNS_OF_SEVERAL.iter().find_map(|it| text.find(it))?;
                let operand = text[..sign].rsplit(" AND ").next()?.rsplit(" OR ").next()?;
                let is_several = operand.contains("NOT ") != (guard == arm.header);
                Some(if is_several { Generators::OfSeveralTypes } else { Generators::OfOneType })
            })
        })
    }
}
