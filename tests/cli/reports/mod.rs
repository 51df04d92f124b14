//! BUFR by the report.
