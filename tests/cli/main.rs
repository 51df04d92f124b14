//! The program as its users run it. The messages were encoded by ecCodes, and are patched here.

mod agreement;
mod completeness;
mod containers;
mod cron;
mod framing;
mod manual;
mod mutation;
mod output;
mod parallel;
mod rules;
mod selection;
mod support;
mod times;
