//! BUFR by the report: inventory, stations, extraction and the rules.

mod cutting;
mod inventory;
mod rules;
