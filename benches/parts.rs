//! Framing, parsing and writing on one thread, in memory: `cargo bench --features internals --bench parts`.

#[path = "race/archives.rs"]
#[allow(dead_code, reason = "the race uses the rest")]
mod archives;

use std::sync::Arc;

use criterion::{Criterion, Throughput};
use gribnote::internals;

const MESSAGES: usize = 4000;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let makers = [archives::grib1, archives::grib2, archives::bufr];
    for (name, message) in ["grib1", "grib2", "bufr"].into_iter().zip(makers) {
        let bytes: Arc<[u8]> = (0..MESSAGES).flat_map(|index| message(index, 500)).collect();
        assert_eq!(internals::parse(&bytes), MESSAGES);
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(MESSAGES as u64));
        group.bench_function("frame", |bencher| bencher.iter(|| internals::frame(&bytes)));
        group.bench_function("parse", |bencher| bencher.iter(|| internals::parse(&bytes)));
        for format in ["idx", "jsonl", "csv", "table"] {
            group.bench_function(format, |bencher| {
                bencher.iter(|| internals::write(&bytes, format, "header", None))
            });
        }
        if name == "bufr" {
            group.bench_function("data", |bencher| {
                bencher.iter(|| internals::write(&bytes, "jsonl", "data", None))
            });
        }
    }
    criterion.final_summary();
}
