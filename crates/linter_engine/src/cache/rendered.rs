//! The text that a client made of each file's findings. Drawing their code frames again would take
//! half of a run in which nothing has changed.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use linter_source::source::digest;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3;

use super::keys::hash;
use super::store;
use crate::report::FileReport;

/// Bounds the file, which is read whole. It is enough for some 100,000 findings.
const MAX_BYTES: usize = 64 << 20;

/// A string of this length is taken for a source text, which many findings share.
const LONG_TEXT: usize = 1024;

/// Rendered texts, by all that went into them. So none is ever out of date.
pub struct Rendered {
    file: PathBuf,
    identity: u64,
    known: FxHashMap<RenderKey, String>,
    used: Vec<RenderKey>,
    bytes: usize,
    has_grown: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct RenderKey(u64);

impl RenderKey {
    pub fn of(file: &FileReport) -> Self {
        let mut hasher = SharedTexts::default();
        for finding in &file.findings {
            (&finding.diagnostic, &finding.verdict).hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

impl Rendered {
    /// `style` is all else that the text depends on.
    pub fn open(cache_folder: &Path, style: impl Hash) -> Self {
        let file = store::results(cache_folder).join("rendered");
        let identity = hash((store::program_digest(), style));
        Self {
            known: store::read(&file, identity).unwrap_or_default(),
            file,
            identity,
            used: Vec::new(),
            bytes: 0,
            has_grown: false,
        }
    }

    pub fn get(&self, key: RenderKey) -> Option<&str> {
        self.known.get(&key).map(String::as_str)
    }

    /// Keeps the text of `key` for the next run: `new`, or else the one that is known.
    pub fn keep(&mut self, key: RenderKey, new: Option<String>) {
        self.bytes += new.as_deref().or(self.get(key)).map_or(0, str::len);
        if self.bytes <= MAX_BYTES {
            self.has_grown |= new.is_some();
            self.known.extend(new.map(|text| (key, text)));
            self.used.push(key);
        }
    }

    pub fn save(self) {
        if self.has_grown {
            let used = self.used.iter();
            let used = used.filter_map(|&key| Some((key, self.get(key)?)));
            store::write(&self.file, self.identity, &FxHashMap::from_iter(used));
        }
    }
}

/// Reads a source text once, though each diagnostic hashes all of it.
#[derive(Default)]
struct SharedTexts {
    state: Xxh3,
    by_address: FxHashMap<*const [u8], u64>,
}

impl Hasher for SharedTexts {
    fn write(&mut self, bytes: &[u8]) {
        if bytes.len() < LONG_TEXT {
            return self.state.update(bytes);
        }
        let known = self.by_address.entry(std::ptr::from_ref(bytes));
        let known = known.or_insert_with(|| digest(bytes));
        self.state.update(&known.to_le_bytes());
    }

    fn finish(&self) -> u64 {
        self.state.digest()
    }
}
