//! Runs a job over inputs on a rayon pool, and gives its results back in input order.
//!
//! A planner cuts the inputs into tasks. Each task has a bounded channel of its own, and the
//! consumer drains those channels in the order of the plan. Tasks start in that order too, so the
//! one that the consumer waits for is always running, and the output is the same for any number
//! of threads.

mod chunk;
#[cfg(feature = "remote")]
mod indexed;
mod plan;
mod whole;

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

use crossbeam_channel::bounded;

use crate::frame::Frames;
use crate::record::job::{Job, Out, Parcel};
use crate::record::{Annotator, BufrMode, Context, Memo, Origin, Record, Test};
use crate::select::Selection;
use crate::source::{DEFAULT_REQUESTS, Input, Listed};
use crate::tables::given::GivenTables;
use crate::{base, bufr};
use plan::{Plan, Task};

/// How many parcels a task may have ready before it waits for the consumer.
const PARCELS_AHEAD: usize = 8;
/// The reports of one satellite message can fill more than that.
const PARCELS_AHEAD_OF_REPORTS: usize = 24;

#[derive(Clone)]
pub struct Settings {
    /// Without a choice, the cores decide.
    pub threads: Option<usize>,
    /// Takes the place of `threads` for objects, whose workers mostly wait.
    pub requests: usize,
    pub selection: Selection,
    pub bufr: BufrMode,
    pub tables: bufr::Tables,
    pub grib_tables: GivenTables,
    /// Whether the values of selected fields are unpacked.
    pub values: bool,
    /// Whether the index beside a URL may say which of its messages cannot be selected.
    pub uses_indexes: bool,
    /// Setting this ends the run early, and without a finding.
    pub stop: Arc<AtomicBool>,
}

impl Default for Settings {
    fn default() -> Self {
        let (selection, bufr, tables, values, stop) = Default::default();
        Self {
            threads: None,
            requests: DEFAULT_REQUESTS.into(),
            selection,
            bufr,
            tables,
            grib_tables: GivenTables::default(),
            values,
            uses_indexes: false,
            stop,
        }
    }
}

impl Settings {
    /// Reads as deeply as the selection needs. `given` is the user's choice for BUFR, and `wanted`
    /// is the command's.
    pub fn deepen(&mut self, given: Option<BufrMode>, wanted: BufrMode) {
        self.bufr = match (given, self.selection.bufr_mode()) {
            // Decoded data is enough to select a whole message by its levels.
            (Some(given), needed) => given.max(needed.min(BufrMode::Data)),
            (None, needed) => wanted.max(needed),
        };
    }

    /// Whether one BUFR message can give thousands of records.
    fn divides_bufr(&self) -> bool {
        self.bufr >= BufrMode::Levels
    }
}

/// What the tasks of a run share.
struct Run<'a, J> {
    settings: &'a Settings,
    job: &'a J,
    selects: &'a Test<'a>,
    selects_values: Option<&'a Test<'a>>,
    /// A run of one task leaves the other threads free to unpack its fields.
    unpackers: usize,
    is_cancelled: AtomicBool,
}

/// What a thread keeps from task to task.
#[derive(Default)]
struct Tools {
    frames: Frames,
    decoder: bufr::Decoder,
    memo: Memo,
}

thread_local! {
    static TOOLS: RefCell<Tools> = RefCell::default();
}

impl<J: Job> Run<'_, J> {
    fn annotator<'a>(&'a self, origin: Origin<'a>) -> Annotator<'a, J> {
        let Self { job, selects, selects_values, unpackers, .. } = *self;
        let Settings { bufr, grib_tables, .. } = *self.settings;
        Annotator { job, selects, selects_values, unpackers, bufr, origin, grib_tables }
    }

    fn first_context(&self) -> Context {
        Context { messages: 0, tables: self.settings.tables.clone() }
    }

    /// Fails once the consumer has gone, so that a scan that selects nothing also stops.
    fn go_on(&self) -> io::Result<()> {
        match self.is_cancelled.load(Ordering::Relaxed)
            || self.settings.stop.load(Ordering::Relaxed)
        {
            true => Err(io::ErrorKind::BrokenPipe.into()),
            false => Ok(()),
        }
    }

    fn perform(&self, task: Task, deliver: &mut dyn FnMut(Parcel<J::Batch>) -> bool) {
        let mut tools = TOOLS.take();
        let mut out = Out::new(std::mem::take(&mut tools.memo), deliver);
        tools.frames.keep_bufr_data = self.settings.bufr > BufrMode::Header;
        match task {
            Task::Whole(inputs) => {
                inputs.into_iter().for_each(|listed| self.read_whole(listed, &mut tools, &mut out))
            }
            Task::Chunk(chunk) => self.read_chunk(chunk, &mut tools, &mut out),
        }
        out.flush();
        TOOLS.set(Tools { memo: out.memo, ..tools });
    }
}

/// Runs `job` over the inputs. `consume` gets every result, in order, on the calling thread;
/// its first error stops the run.
pub fn run<J: Job, E>(
    inputs: impl Iterator<Item = Listed> + Send,
    settings: &Settings,
    job: &J,
    mut consume: impl FnMut(Parcel<J::Batch>) -> Result<(), E>,
) -> Result<(), E> {
    let selection = &settings.selection;
    let selects_values =
        |record: &Record<'_>, scratch: &mut String| selection.selects_values(record, scratch);
    // BUFR has no values to wait for.
    let selects = |record: &Record<'_>, scratch: &mut String| {
        selection.selects(record, scratch)
            && (record.bufr().is_none() || !settings.values || selects_values(record, scratch))
    };
    let suits_chunks = |input: &Input| whole::suits_chunks::<J>(input, settings);
    let mut tasks = Plan::new(inputs, settings, &suits_chunks);
    let first = tasks.next();
    let is_alone = settings.values && tasks.is_done();
    let run = Run {
        unpackers: if is_alone {
            settings.threads.unwrap_or_else(base::default_threads)
        } else {
            1
        },
        settings,
        job,
        selects: &selects,
        selects_values: settings.values.then_some(&selects_values),
        is_cancelled: AtomicBool::new(false),
    };
    // One small task is over before a pool could start.
    let workers = if tasks.is_done() { 1 } else { tasks.workers() };
    let pool = (workers > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(workers).build());
    let tasks = first.into_iter().chain(tasks);
    let Some(Ok(pool)) = pool else {
        let mut outcome = Ok(());
        for task in tasks {
            run.perform(task, &mut |parcel| {
                outcome = consume(parcel);
                outcome.is_ok()
            });
            if outcome.is_err() || run.go_on().is_err() {
                break;
            }
        }
        // The memo holds this job's text, and the calling thread outlives the run.
        TOOLS.take();
        return outcome;
    };
    let ahead = if settings.divides_bufr() { PARCELS_AHEAD_OF_REPORTS } else { PARCELS_AHEAD };
    let (planned, in_order) = bounded(workers + 2);
    thread::scope(|threads| {
        let run = &run;
        threads.spawn(move || {
            pool.in_place_scope_fifo(|scope| {
                for task in tasks {
                    let (results, receiver) = bounded(ahead);
                    scope.spawn_fifo(move |_| {
                        run.perform(task, &mut |parcel| results.send(parcel).is_ok())
                    });
                    if planned.send(receiver).is_err() || run.go_on().is_err() {
                        break;
                    }
                }
                drop(planned);
            });
        });
        let outcome = in_order.iter().flatten().try_for_each(consume);
        run.is_cancelled.store(true, Ordering::Relaxed);
        // Dropping the tasks' receivers frees the workers that wait to send.
        in_order.into_iter().for_each(drop);
        outcome
    })
}
