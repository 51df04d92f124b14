//! Names, identities and permissions of files, and reads at an offset.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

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

/// Whether a folder is `/dev/fd` or `/proc/PID/fd`, under any name.
pub fn lists_descriptors(folder: &Path) -> bool {
    folder.ends_with("fd")
        && fs::canonicalize(folder)
            .is_ok_and(|real| real.starts_with("/proc") || real == Path::new("/dev/fd"))
}

/// Opens an entry of such a folder, to write after what it holds.
pub fn open_descriptor(path: &Path) -> io::Result<File> {
    let folder = |path: &Path| fs::canonicalize(path).ok();
    let is_own = path.parent().and_then(folder) == folder(Path::new("/dev/fd"));
    // A copy shares its position with the findings, and works for a socket too.
    match path.file_name().and_then(|number| number.to_str()) {
        Some("1") if is_own => standard_output(),
        Some("2") if is_own => Ok(io::stderr().as_fd().try_clone_to_owned()?.into()),
        _ => File::options().append(true).open(path),
    }
}

/// Makes a file that is still being written no more public than the one that it will replace.
pub fn guard_like(old: &Metadata, new: &File) -> io::Result<()> {
    let _ = fchown(new, None, Some(old.gid()));
    new.set_permissions(Permissions::from_mode(old.mode() & 0o777 | 0o200))
}

/// Copies the permissions, and the owner where this user may give a file away.
pub fn copy_access(old: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(Permissions::from_mode(old.mode() & 0o777))?;
    let _ = fchown(new, Some(old.uid()), None);
    Ok(())
}

/// Puts a folder's entries on the disk, unless it may not be read or its file system cannot.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

pub fn too_many_links() -> io::Error {
    rustix::io::Errno::LOOP.into()
}
