//! Cuts the selected reports out of a BUFR message.

use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::record::Record;

/// The message with only its selected reports, or why there can be none. `None` means that the
/// record's message is to be copied whole.
pub(super) fn cut(record: &Record<'_>) -> Option<Result<Vec<u8>, Finding>> {
    let report = record.bufr()?;
    // A job that takes reports one by one gets a message for each.
    let alone = report.subset.filter(|_| record.place.fields > 1).map(|it| [it.number - 1]);
    let (kept, message) = report.part.or(alone.as_ref().map(|it| &it[..])).zip(report.message)?;
    Some(message.cut(kept).map_err(|cause| {
        let detail = format!(
            "{} of this message's {} cannot be cut out safely: {cause}; extract it whole with \
             --bufr data",
            text::thousands(kept.len() as u64),
            text::count(report.count(), "report"),
        );
        let (origin, offset) = (record.place.origin, record.place.frame.offset);
        Fault::new(offset, Rule::BadBufr, detail).within(origin.path, origin.entry)
    }))
}

/// What to tell a user whose messages brought this many reports that were not selected.
pub fn remark_on_unasked(reports: u64) -> Option<String> {
    (reports > 0).then(|| {
        format!(
            "BUFR messages were copied whole, with {} that the selection does not ask for; \
             --bufr reports writes only those that it does",
            text::count(reports, "report")
        )
    })
}
