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

use super::observed::{kind, listing};
use super::{ABSENT, Observed, Overlay, Question, Unreadable, digest, read_notebook, read_python};

#[derive(Clone)]
pub(crate) struct SourceSystem {
    below: Arc<dyn System>,
    overlay: Overlay,
    observed: Arc<Observed>,
    /// Is told the digest of each file that is read.
    on_read: OnRead,
}

type OnRead = Arc<dyn Fn(&SystemPath, u64) + Send + Sync>;

impl std::fmt::Debug for SourceSystem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.below.fmt(f)
    }
}

impl SourceSystem {
    pub(crate) fn new(below: impl System + 'static, overlay: Overlay, on_read: OnRead) -> Self {
        let below = Arc::new(below);
        Self {
            below,
            overlay,
            observed: Arc::default(),
            on_read,
        }
    }

    pub(crate) fn observed(&self) -> &Observed {
        &self.observed
    }

    /// The same files, where nothing that is asked is recorded.
    pub(crate) fn unobserved(&self) -> &dyn System {
        &*self.below
    }

    pub(crate) fn overlay(&self) -> &Overlay {
        &self.overlay
    }

    fn is_restored_folder(&self, path: &SystemPath) -> bool {
        self.overlay.restored_folders().contains(path.as_std_path())
    }

    fn read<T>(
        &self,
        path: &SystemPath,
        parse: fn(&[u8]) -> Result<T, Unreadable>,
    ) -> io::Result<T> {
        let bytes = self.overlay.read(path.as_std_path());
        let content = bytes.as_deref().map_or(ABSENT, digest);
        self.observed
            .record(path.as_std_path(), Question::Content, content);
        let bytes = bytes?;
        (self.on_read)(path, content);
        parse(&bytes).map_err(io::Error::other)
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
            None if self.overlay.hides(path.as_std_path()) => Err(io::ErrorKind::NotFound.into()),
            None if self.is_restored_folder(path) => Ok(Metadata::new(
                FileRevision::from(0_u64),
                None,
                FileType::Directory,
            )),
            None => {
                let metadata = self.below.path_metadata(path);
                let is_folder = metadata
                    .as_ref()
                    .ok()
                    .map(|it| it.file_type().is_directory());
                self.observed
                    .record(path.as_std_path(), Question::Kind, kind(is_folder));
                metadata
            }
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
        let entries = self.below.read_directory(path).map(Vec::from_iter);
        let names = entries.as_ref().map_or(ABSENT, |entries| {
            listing(
                entries
                    .iter()
                    .flatten()
                    .filter_map(|it| it.path().file_name()),
            )
        });
        self.observed
            .record(path.as_std_path(), Question::Listing, names);
        // A module that was never saved can be imported too.
        let unsaved = self.overlay.files_in(path.as_std_path()).into_iter();
        let unsaved = unsaved
            .flat_map(SystemPathBuf::from_path_buf)
            .filter(|file| !self.below.path_exists(file))
            .map(|file| Ok(DirectoryEntry::new(file, FileType::File)));
        let restored = self.overlay.restored_folders().iter();
        let restored = restored.filter(|folder| folder.parent() == Some(path.as_std_path()));
        let restored = (restored.cloned().flat_map(SystemPathBuf::from_path_buf))
            .map(|folder| Ok(DirectoryEntry::new(folder, FileType::Directory)));
        let mut entries = match entries {
            Err(_) if self.is_restored_folder(path) => Vec::new(),
            entries => entries?,
        };
        entries.retain(|it| {
            !it.as_ref()
                .is_ok_and(|it| self.overlay.hides(it.path().as_std_path()))
        });
        entries.extend(restored);
        Ok(Box::new(entries.into_iter().chain(unsaved)))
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
