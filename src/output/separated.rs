//! CSV and TSV that a spreadsheet shows and never runs.

use super::cells::Syntax;
use crate::base::text::{Printable, is_control, put};
use crate::record::Value;

/// Cells, each followed by this separator.
pub struct Separated(pub char);

impl Syntax for Separated {
    fn cell(&self, _: usize, value: Option<Value<&str>>, out: &mut String) {
        match value {
            Some(Value::Text(text)) => write_text(self.0, text, out),
            Some(list @ Value::List(_)) => {
                let mut text = String::new();
                list.write(&mut text);
                write_text(self.0, &text, out);
            }
            Some(value) => value.write(out),
            None => {}
        }
        out.push(self.0);
    }
}

fn write_text(separator: char, text: &str, out: &mut String) {
    // Spreadsheets in many countries split at semicolons too.
    let is_quoted = separator == ',' && text.contains([',', '"', ';']);
    let first = text.trim_start().chars().next();
    let is_formula =
        matches!(first, Some('=' | '+' | '-' | '@')) || first == Some('"') && !is_quoted;
    let quote = if is_quoted { "\"" } else { "" };
    out.push_str(quote);
    out.push_str(if is_formula { "'" } else { "" });
    if is_quoted && text.contains('"') {
        put!(out, "{}", Printable(&text.replace('"', "\"\"")));
    } else if text.contains(is_control) {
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
