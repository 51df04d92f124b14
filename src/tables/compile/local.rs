//! Compiles the layouts of local sections, and the rules that give MARS keys.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::{Source, camel, rows};

/// Gathers every key that the data names, for the enum `Key`.
#[derive(Default)]
struct Keys(BTreeSet<String>);

impl Keys {
    fn path(&mut self, name: &str) -> String {
        self.0.insert(camel(name));
        format!("Key::{}", camel(name))
    }

    /// `class=1|5 era!=0` as a list of `Test`s. A star stands for any value.
    fn tests(&mut self, conditions: &str) -> String {
        let test = |text: &str| {
            let (key, values) = text.split_once('=').expect("a test is key=values");
            let (must, values) = (!key.ends_with('!'), values.replace('|', ",").replace('*', ""));
            format!(
                "Test{{key:{},must:{must},values:&[{values}]}}",
                self.path(key.trim_end_matches('!'))
            )
        };
        list(conditions.split_whitespace().map(test))
    }

    fn slot(&mut self, row: &[String]) -> String {
        let after = match row[5].split_once('*') {
            Some((size, count)) => format!("Some(({size},{}))", self.path(count)),
            None => "None".into(),
        };
        let form = match row[7].as_str() {
            "unsigned" | "signed" | "text" | "date" | "century_date" | "clock" => camel(&row[7]),
            table => format!("Coded(Codes::{})", camel(table)),
        };
        let (key, when, offset, width) =
            (self.path(&row[3]), self.tests(&row[2]), &row[4], &row[6]);
        format!(
            "Slot{{key:{key},when:{when},offset:{offset},after:{after},width:{width},form:Form::{form}}}"
        )
    }

    /// What stands between braces in a rule's value.
    fn piece(&mut self, text: &str) -> String {
        let (key, style) = text.split_at(text.find([':', '/', '%', '-']).unwrap_or(text.len()));
        let style = match style {
            "" => "Plain".into(),
            ":02" | ":04" => format!("Padded({})", &style[2..]),
            ":month" => "FirstOfMonth".into(),
            ":1000" | ":1000000" => format!("Scaled({})", style.len() - 2),
            "/1000" => "Thousands".into(),
            "%1000" => "UnderThousand".into(),
            _ => format!("HoursSince({})", self.path(&style[1..])),
        };
        format!("Piece::Value({},Style::{style})", self.path(key))
    }

    fn rule(&mut self, row: &[String]) -> String {
        let piece = |(at, text): (usize, &str)| match at % 2 {
            0 => (!text.is_empty()).then(|| format!("Piece::Text({text:?})")),
            _ => Some(self.piece(text)),
        };
        let value = list(row[4].split(['{', '}']).enumerate().filter_map(piece));
        format!("Rule{{when:{},name:{:?},value:{value}}}", self.tests(&row[2]), row[3])
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("&[{}]", items.collect::<Vec<_>>().join(","))
}

pub fn compile() {
    let (mut source, mut keys) = (Source::default(), Keys::default());
    let (rule_rows, slot_rows) = (rows("mars_rules"), rows("local_layouts"));
    // Hundreds of streams and types share a few dozen lists of rules.
    let (mut lists, mut scopes) = (Vec::new(), BTreeMap::new());
    for scope in rule_rows.chunk_by(|a, b| a[..2] == b[..2]) {
        let rules: Vec<_> = scope.iter().map(|row| keys.rule(row)).collect();
        let at = lists.iter().position(|known| *known == rules).unwrap_or_else(|| {
            source.array(&format!("RULES_{}", lists.len()), "Rule", &rules);
            lists.push(rules);
            lists.len() - 1
        });
        scopes.insert(&scope[0][..2], format!("&RULES_{at}"));
    }
    let layout = |layout: &[Vec<String>]| {
        let slots = list(layout[1..].iter().map(|row| keys.slot(row)));
        let rules = scopes.remove(&layout[0][..2]).unwrap_or("&[]".into());
        let (family, number) = (camel(&layout[0][0]), &layout[0][1]);
        format!("Layout{{name:(Family::{family},{number}),slots:{slots},rules:{rules}}}")
    };
    let layouts: Vec<_> = slot_rows.chunk_by(|a, b| a[..2] == b[..2]).map(layout).collect();
    source.array("LAYOUTS", "Layout", &layouts);

    let number = |text: &String| text.parse::<u16>().expect("the other scopes are streams");
    let streams: BTreeMap<_, _> = scopes
        .iter()
        .map(|(scope, rules)| ([number(&scope[0]), number(&scope[1])], rules))
        .collect();
    let streams: Vec<_> =
        streams.iter().map(|(name, rules)| format!("({name:?},{rules})")).collect();
    source.array("STREAMS", "([u16; 2], &[Rule])", &streams);
    source.enumeration("Key", keys.0);
    source.write("local");
}
