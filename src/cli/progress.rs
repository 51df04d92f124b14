//! A progress bar, on a terminal only, and only once a run has lasted long enough to need one.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::text;
use crate::source::{self, Request, Shard};

const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct Progress {
    /// When the run started, while the bar is yet to appear.
    waiting_since: Option<Instant>,
    /// The inputs, if they can be listed a second time to find their size.
    measurable: Option<Request>,
    bar: Option<ProgressBar>,
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

impl Progress {
    pub fn new(names: Option<&Vec<OsString>>, shard: Option<Shard>) -> Self {
        if !io::stderr().is_terminal() {
            return Self::default();
        }
        let local = names.filter(|names| !names.iter().any(|name| source::is_url(name)));
        let measurable =
            local.map(|names| Request { names: names.clone(), shard, ..Request::default() });
        Self { waiting_since: Some(Instant::now()), measurable, bar: None }
    }

    pub fn update(&mut self, files: u64, records: u64, bytes: u64) {
        if self.waiting_since.take_if(|since| since.elapsed() > PATIENCE).is_some() {
            let bar =
                ProgressBar::no_length().with_style(style("{spinner} {decimal_bytes}, {msg}"));
            bar.enable_steady_tick(Duration::from_millis(120));
            if let Some(request) = self.measurable.take() {
                let bar = bar.clone();
                // The scan does not wait for this walk, and the program's exit ends it.
                thread::spawn(move || {
                    if let total @ 1.. = request.inputs().flatten().map(|input| input.size).sum() {
                        bar.set_length(total);
                        bar.set_style(style(
                            "{bar:30} {decimal_bytes} of {decimal_total_bytes}, {msg}, {eta} left",
                        ));
                    }
                });
            }
            self.bar = Some(bar);
        }
        if let Some(bar) = &self.bar {
            bar.set_position(bytes);
            bar.set_message(format!(
                "{}, {}",
                text::count(files, "file"),
                text::count(records, "record")
            ));
        }
    }

    /// Takes the bar off the screen while something else is printed.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// A writer whose lines never run into the bar.
    pub fn beside<'a>(&'a self, out: &'a mut dyn Write) -> impl Write {
        Beside(self, out)
    }

    /// Removes the bar for good.
    pub fn clear(&mut self) {
        std::mem::take(self).bar.inspect(|bar| bar.finish_and_clear());
    }
}

struct Beside<'a>(&'a Progress, &'a mut dyn Write);

impl Write for Beside<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.1.write(bytes)?;
        if self.0.bar.is_some() && bytes[..count].ends_with(b"\n") {
            self.0.aside(|| self.1.flush())?;
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
