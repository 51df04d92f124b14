//! The least that any inventory must do: hop from header to header, and read only the length.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::archives::number;

fn length(header: &[u8]) -> usize {
    let is_grib2 = header[0] == b'G' && header[7] == 2;
    number(if is_grib2 { &header[8..16] } else { &header[4..7] })
}

/// Hops on one thread, through a mapping or by positioned reads, and counts the messages.
pub fn hop(path: &Path, is_mapped: bool) -> usize {
    let file = File::open(path).expect("the archive exists");
    let size = file.metadata().expect("the archive exists").len() as usize;
    #[allow(unsafe_code, reason = "nothing else touches the benchmark's own files")]
    let map = is_mapped.then(|| unsafe { memmap2::Mmap::map(&file) }.expect("the archive maps"));
    #[cfg(target_os = "linux")]
    match &map {
        Some(map) => drop(map.advise(memmap2::Advice::HugePage)),
        None => drop(rustix::fs::fadvise(&file, 0, None, rustix::fs::Advice::Random)),
    }
    let (mut offset, mut count, mut header) = (0, 0, [0; 16]);
    while offset < size {
        match &map {
            Some(map) => header.copy_from_slice(&map[offset..offset + 16]),
            None => file.read_exact_at(&mut header, offset as u64).expect("the archive is whole"),
        }
        (offset, count) = (offset + length(&header), count + 1);
    }
    count
}
