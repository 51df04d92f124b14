//! The program as its users run it. The messages were encoded by ecCodes, and are patched here.

mod agreement;
mod completeness;
mod containers;
mod cron;
mod feeds;
mod framing;
mod grids;
mod identity;
mod inputs;
mod library;
mod manual;
mod mutation;
mod output;
mod parallel;
mod questions;
mod reports;
mod rules;
mod selection;
mod support;
mod times;
mod values;
