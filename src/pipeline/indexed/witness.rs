//! What a fetched message says of its fields, in the terms in which an index speaks of them.

use std::io;

use crate::frame::Frames;
use crate::record::job::{Batch, Event, Job, Out, Parcel};
use crate::record::{Annotator, BufrMode, Column, Context, Memo, Origin, Record};
use crate::source::Window;
use crate::{Level, Time, bufr};

/// The keys of an `.index` that a selection may go by, and the columns that must agree with them.
pub const MARS_KEYS: [(&str, &str); 8] = [
    ("class", "mars_class"),
    ("stream", "mars_stream"),
    ("type", "mars_type"),
    ("expver", "expver"),
    ("levtype", "levtype"),
    ("levelist", "levelist"),
    ("date", "date"),
    ("step", "marsStep"),
];

pub struct Field {
    pub is_grib2: bool,
    pub centre: u16,
    /// `yyyymmddhh`.
    pub hour: String,
    pub reference_time: Option<Time>,
    pub abbrev: Option<&'static str>,
    pub short_name: Option<&'static str>,
    pub level: Option<Level>,
    pub steps: [Option<i64>; 2],
    pub member: Option<u32>,
    pub mars: [Option<String>; MARS_KEYS.len()],
}

impl Batch for Vec<Field> {
    fn weight(&self) -> usize {
        self.len()
    }
}

struct Describe;

impl Job for Describe {
    type Batch = Vec<Field>;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, Vec<Field>>,
    ) -> io::Result<()> {
        if record.bufr().is_some() {
            return Ok(());
        }
        let mars = MARS_KEYS.map(|(_, column)| {
            let mut text = String::new();
            (Column::named(column).ok()?.get)(record, &mut out.scratch)?.write(&mut text);
            Some(text)
        });
        let (time, steps) = (record.stated_time(), record.steps());
        out.batch.push(Field {
            is_grib2: record.grib2().is_some(),
            centre: record.centres().0,
            hour: format!("{:04}{:02}{:02}{:02}", time.year, time.month, time.day, time.hour),
            reference_time: record.reference_time(),
            abbrev: record.parameter().abbrev,
            short_name: record.concept().and_then(|concept| concept.word()),
            level: record.level().copied(),
            steps: [steps.start, steps.end],
            member: record.member(),
            mars,
        });
        Ok(())
    }
}

/// The GRIB fields of these frames.
pub fn fields_of(
    frames: &Frames,
    mut context: Context,
    decoder: &mut bufr::Decoder,
) -> io::Result<Vec<Field>> {
    let mut fields = Vec::new();
    let mut collect = |parcel: Parcel<Vec<Field>>| {
        for event in parcel.events {
            if let Event::Batch(batch) = event {
                fields.extend(batch);
            }
        }
        true
    };
    let mut out = Out::new(Memo::default(), &mut collect);
    let annotator = Annotator {
        job: &Describe,
        selects: &|_, _| true,
        selects_values: None,
        unpackers: 1,
        bufr: BufrMode::Header,
        origin: Origin { path: "", entry: None },
        grib_tables: Default::default(),
    };
    annotator.annotate(frames, &mut context, decoder, &mut &[][..], &mut out)?;
    out.flush();
    Ok(fields)
}
