//! Gives a new file what the file that it replaces has besides its content.

use std::fs::File;
use std::io;

/// Copies the permissions and the extended attributes, among which Linux keeps the access control
/// list. Change the owner first, since that clears set-id bits and capabilities.
pub(crate) fn keep_access(file: &File, original: &File) -> io::Result<()> {
    keep_extended(file, original)?;
    file.set_permissions(original.metadata()?.permissions())
}

#[cfg(unix)]
pub(crate) fn keep_owner(file: &File, original: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let (created, original) = (file.metadata()?, original.metadata()?);
    if (created.uid(), created.gid()) == (original.uid(), original.gid()) {
        return Ok(());
    }
    fchown(file, Some(original.uid()), Some(original.gid()))
        .map_err(|error| io::Error::other(format!("its owner could not be kept ({error})")))
}

#[cfg(unix)]
fn keep_extended(file: &File, original: &File) -> io::Result<()> {
    use itertools::Itertools;
    use xattr::FileExt;

    /// The kernel computes these from the content, so the old ones would be wrong.
    const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

    let names = |file: &File| match file.list_xattr() {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
        listed => listed.map(Vec::from_iter),
    };
    // The new file's too: it may have inherited a list from its folder that the old one lacks.
    let names = [names(original)?, names(file)?].concat();
    for name in names.iter().unique() {
        let copy = || match original.get_xattr(name)? {
            value if value == file.get_xattr(name)? => Ok(()),
            Some(value) => file.set_xattr(name, &value),
            None if name.as_encoded_bytes().starts_with(b"system.") => file.remove_xattr(name),
            // A label that the system gives every new file.
            None => Ok(()),
        };
        if !CHECKSUMS.iter().any(|checksum| name == checksum) {
            copy().map_err(|error| {
                let name = name.display();
                io::Error::other(format!(
                    "its attribute `{name}` could not be kept ({error})"
                ))
            })?;
        }
    }
    Ok(())
}

#[cfg(not(unix))]
pub(crate) fn keep_owner(_file: &File, _original: &File) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
fn keep_extended(_file: &File, _original: &File) -> io::Result<()> {
    Ok(())
}
