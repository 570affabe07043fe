//! The configs that are built in.

use crate::error::Suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Preset {
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! preset {
    ($name:literal) => {
        Preset {
            name: $name,
            text: include_str!(concat!("../../../resources/presets/", $name, ".toml")),
        }
    };
}

const PRESETS: [Preset; 6] = [
    preset!("recommended"),
    preset!("strict"),
    preset!("library"),
    preset!("django"),
    preset!("requests"),
    preset!("sqlalchemy"),
];

pub(crate) fn find(name: &str) -> Result<Preset, String> {
    PRESETS
        .into_iter()
        .find(|preset| preset.name == name)
        .ok_or_else(|| {
            let names = PRESETS.map(|preset| preset.name);
            let suggestion = Suggestion::nearest(name, names);
            format!(
                "unknown preset `{name}` (there are {}){suggestion}",
                names.join(", ")
            )
        })
}
