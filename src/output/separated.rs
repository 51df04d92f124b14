//! CSV and TSV that a spreadsheet shows and never runs.

use super::cells::Syntax;
use crate::base::text::{self, Printable, put};
use crate::record::Value;

/// Cells, each followed by this separator.
pub struct Separated(pub char);

impl Syntax for Separated {
    fn cell(&self, _: usize, value: Option<Value<&str>>, out: &mut String) {
        match value {
            Some(Value::Text(text)) => write_text(self.0, text, out),
            Some(Value::List(list)) => {
                let start = out.len();
                text::put_items(out, Value::items(list));
                let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b' ';
                if !out[start..].bytes().all(is_plain) {
                    let items = out.split_off(start);
                    // A reader of TSV would take an item's quote for the cell's.
                    write_text(if items.starts_with('"') { ',' } else { self.0 }, &items, out);
                }
            }
            Some(value) => value.write(out),
            None => {}
        }
        out.push(self.0);
    }
}

/// A PROJ string must stay as it is, and without brackets, bars or quotes it can call nothing.
fn is_projection(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" +-=._".contains(&byte);
    text.starts_with("+proj=") && text.bytes().all(is_plain)
}

fn write_text(separator: char, text: &str, out: &mut String) {
    // Spreadsheets in many countries split at semicolons too.
    let is_quoted = separator == ',' && text.contains([',', '"', ';']);
    let first = text.trim_start().chars().next();
    let is_formula = matches!(first, Some('=' | '+' | '-' | '@')) && !is_projection(text)
        || first == Some('"') && !is_quoted;
    let quote = if is_quoted { "\"" } else { "" };
    out.push_str(quote);
    out.push_str(if is_formula { "'" } else { "" });
    if is_quoted && text.contains('"') {
        put!(out, "{}", Printable(&text.replace('"', "\"\"")));
    } else if text::has_control(text) {
        put!(out, "{}", Printable(text));
    } else {
        out.push_str(text);
    }
    out.push_str(quote);
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        let cases = [
            (',', "=1+1", "'=1+1"),
            (',', " @SUM(A1,A2)", "\"' @SUM(A1,A2)\""),
            (',', "say \"a\"", "\"say \"\"a\"\"\""),
            (',', "+proj=merc +lon_0=-5.5", "+proj=merc +lon_0=-5.5"),
            (',', "+proj=cmd|'x'!A", "'+proj=cmd|'x'!A"),
            (',', "a\nb", "a\\nb"),
            ('\t', "a\t=b", "a\\t=b"),
            ('\t', "\"=1\"", "'\"=1\""),
        ];
        for (separator, text, written) in cases {
            let mut out = String::new();
            super::write_text(separator, text, &mut out);
            assert_eq!(out, written);
        }
    }
}
