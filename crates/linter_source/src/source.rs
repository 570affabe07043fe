//! From a file's bytes to its text and back.

mod encoding;
mod limits;
mod notebook;
mod observed;
mod overlay;
mod system;
mod unreadable;

use ruff_notebook::Notebook;

pub use encoding::{decode, encode};
pub use limits::{MAX_CHAIN, MAX_FILE_SIZE, MAX_NESTING, WORKER_STACK_SIZE};
pub use notebook::rewrite_cells;
pub use observed::{ABSENT, Observed, Question, digest, kind_on_disk, listing_on_disk};
pub use overlay::Overlay;
pub(crate) use system::SourceSystem;
pub use unreadable::Unreadable;

/// The text of a Python file, if it is within the limits.
pub fn read_python(bytes: &[u8]) -> Result<String, Unreadable> {
    limits::check_size(bytes.len())?;
    let text = decode(bytes)?;
    limits::check_depth(&text)?;
    Ok(text)
}

/// The text of one of the standard library's stubs, by the path that findings give it.
pub fn bundled_stub(path: &str) -> Option<String> {
    ty_vendored::file_system().read_to_string(path).ok()
}

/// The notebook in a file, if its code is within the limits.
pub fn read_notebook(bytes: &[u8]) -> Result<Notebook, Unreadable> {
    let notebook = Notebook::from_source_code(notebook::json(bytes)?)?;
    limits::check_size(notebook.source_code().len())?;
    limits::check_depth(notebook.source_code())?;
    Ok(notebook)
}
