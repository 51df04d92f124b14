//! Names, identities and permissions of files, and reads at an offset.

use std::ffi::OsString;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};

/// A name from its bytes, which need not be UTF-8.
pub fn name_of(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

/// The device and inode, which two names of one file share.
pub fn file_identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// The times of the last modification and of the last change, each in seconds and nanoseconds.
pub fn file_times(metadata: &walkdir::Metadata) -> [i64; 4] {
    use walkdir::os::unix::MetadataExt;
    [metadata.mtime(), metadata.mtime_nsec(), metadata.ctime(), metadata.ctime_nsec()]
}

pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

/// Turns off read-ahead for positioned reads. Mappings keep theirs.
pub fn expect_hops(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(_file, 0, None, rustix::fs::Advice::Random);
}

/// Standard output as a file. The standard library's handle searches every write for line ends.
pub fn standard_output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

pub fn copy_permissions(from: &Metadata, to: &File) -> io::Result<()> {
    to.set_permissions(Permissions::from_mode(from.mode() & 0o777))
}

pub fn too_many_links() -> io::Error {
    rustix::io::Errno::LOOP.into()
}
