//! Makes a message of some of another's reports.

mod data;
mod writer;

use self::data::Cutter;
use self::writer::Writer;
use super::walk::walk;
use super::{DecodeError, Decoded, ErrorKind, ecmwf_local};

/// Section 3 counts its subsets this many octets before its descriptors.
const COUNT_BEFORE_DESCRIPTORS: usize = 3;
/// Section 4's length, and a reserved octet.
const DATA_HEAD: usize = 4;

impl Decoded<'_> {
    /// The message with only these reports, which count from 0 and are in order.
    ///
    /// The error says why they cannot be cut out safely.
    pub fn cut(&self, kept: &[u16]) -> Result<Vec<u8>, DecodeError> {
        let header = self.header;
        if let Some(bits) = self.unread_bits() {
            let text =
                format!("{bits} bits follow the last report, so where each ends is in doubt");
            return Err(DecodeError::new(ErrorKind::Invalid, text));
        }
        let mut cutter = Cutter {
            message: self.message,
            kept,
            is_compressed: header.compressed,
            writer: Writer::default(),
            subset: 0,
            start: header.data_start * 8,
        };
        walk(self.program, header, self.message, self.new_references, &mut cutter)?;

        let mut out = self.message[..header.data_start].to_vec();
        let section_4 = header.data_start - DATA_HEAD;
        out.extend(cutter.writer.finish());
        // Before edition 4, every section has an even length.
        if out[7] < 4 && (out.len() - section_4) % 2 == 1 {
            out.push(0);
        }
        let data_length = out.len() - section_4;
        out.extend(b"7777");
        for (at, length) in [(4, out.len()), (section_4, data_length)] {
            out[at..at + 3].copy_from_slice(&(length as u32).to_be_bytes()[1..]);
        }
        let count = kept.len() as u16;
        out[header.descriptors_start - COUNT_BEFORE_DESCRIPTORS..][..2]
            .copy_from_slice(&count.to_be_bytes());
        if let (Some(_), Some(&first)) = (header.local, kept.first()) {
            let report = self.subset(first.into());
            let place = [report.longitude, report.latitude];
            ecmwf_local::restate(&mut out, header, count, report.station, place);
        }
        Ok(out)
    }
}
