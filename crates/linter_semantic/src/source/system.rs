//! The file system as ty sees it: the overlay first, and Python files decoded as Python would.

use std::any::Any;
use std::io;
use std::sync::Arc;

use ruff_db::file_revision::FileRevision;
use ruff_db::system::walk_directory::WalkDirectoryBuilder;
use ruff_db::system::{
    DirectoryEntry, FileType, Metadata, System, SystemPath, SystemPathBuf, SystemVirtualPath,
    WhichResult, WritableSystem,
};
use ruff_notebook::{Notebook, NotebookError};

use super::{Overlay, Unreadable, read_notebook, read_python};

#[derive(Debug, Clone)]
pub(crate) struct SourceSystem {
    below: Arc<dyn System>,
    overlay: Overlay,
}

impl SourceSystem {
    pub(crate) fn new(below: impl System + 'static, overlay: Overlay) -> Self {
        let below = Arc::new(below);
        Self { below, overlay }
    }

    pub(crate) fn overlay(&self) -> &Overlay {
        &self.overlay
    }

    fn read<T>(
        &self,
        path: &SystemPath,
        parse: fn(&[u8]) -> Result<T, Unreadable>,
    ) -> io::Result<T> {
        parse(&self.overlay.read(path.as_std_path())?).map_err(io::Error::other)
    }
}

impl System for SourceSystem {
    fn path_metadata(&self, path: &SystemPath) -> io::Result<Metadata> {
        match self.overlay.revision(path.as_std_path()) {
            // Revisions on disk hold the seconds in their upper half, so these never equal one.
            Some(revision) => Ok(Metadata::new(
                FileRevision::from(revision),
                None,
                FileType::File,
            )),
            None => self.below.path_metadata(path),
        }
    }

    fn read_to_string(&self, path: &SystemPath) -> io::Result<String> {
        self.read(path, read_python)
    }

    fn read_to_notebook(&self, path: &SystemPath) -> Result<Notebook, NotebookError> {
        Ok(self.read(path, read_notebook)?)
    }

    fn canonicalize_path(&self, path: &SystemPath) -> io::Result<SystemPathBuf> {
        self.below.canonicalize_path(path)
    }

    fn is_same_file(&self, first: &SystemPath, second: &SystemPath) -> io::Result<bool> {
        self.below.is_same_file(first, second)
    }

    fn which(&self, binary_name: &str) -> WhichResult {
        self.below.which(binary_name)
    }

    fn read_virtual_path_to_string(&self, path: &SystemVirtualPath) -> io::Result<String> {
        self.below.read_virtual_path_to_string(path)
    }

    fn read_virtual_path_to_notebook(
        &self,
        path: &SystemVirtualPath,
    ) -> Result<Notebook, NotebookError> {
        self.below.read_virtual_path_to_notebook(path)
    }

    fn current_directory(&self) -> &SystemPath {
        self.below.current_directory()
    }

    fn user_config_directory(&self) -> Option<SystemPathBuf> {
        None
    }

    fn cache_dir(&self) -> Option<SystemPathBuf> {
        None
    }

    fn read_directory<'a>(
        &'a self,
        path: &SystemPath,
    ) -> io::Result<Box<dyn Iterator<Item = io::Result<DirectoryEntry>> + 'a>> {
        // A module that was never saved can be imported too.
        let unsaved = self.overlay.files_in(path.as_std_path()).into_iter();
        let unsaved = unsaved
            .flat_map(SystemPathBuf::from_path_buf)
            .filter(|file| !self.below.path_exists(file))
            .map(|file| Ok(DirectoryEntry::new(file, FileType::File)));
        Ok(Box::new(self.below.read_directory(path)?.chain(unsaved)))
    }

    fn walk_directory(&self, path: &SystemPath) -> WalkDirectoryBuilder {
        self.below.walk_directory(path)
    }

    fn as_writable(&self) -> Option<&dyn WritableSystem> {
        None
    }

    fn as_any(&self) -> &dyn Any {
        self
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }

    fn dyn_clone(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }
}
