//! How a session works, beyond what the settings say.

#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// Without types, Ruff's rules run alone, with no guards and no recheck beyond parsing.
    pub types: bool,
    pub respect_noqa: bool,
    /// Whether the first check, if it reads all files from disk, uses and fills the cache on disk.
    pub cache: bool,
    /// Whether fixes that earlier runs withheld after a trial show as withheld.
    pub recalls: bool,
    /// Whether such verdicts are stored for later runs.
    pub remembers: bool,
    /// Whether to track what each result read, so that later checks skip what no change reached.
    /// That costs time and memory, which a session that checks once can save.
    pub incremental: bool,
    /// How many bytes of code a first check that is not incremental takes on before it drops what
    /// it has learned. This bounds its memory.
    pub wave_size: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            types: true,
            respect_noqa: true,
            cache: false,
            recalls: false,
            remembers: false,
            incremental: true,
            wave_size: 64 << 20,
        }
    }
}
