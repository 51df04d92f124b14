//! Reads data files and writes the Rust source that holds them.

use std::collections::HashMap;
use std::path::Path;
use std::{env, fs};

use crate::index;

/// The rows of `src/tables/data/NAME.tsv`, without its comments and its line of column names.
pub fn rows(name: &str) -> Vec<Vec<String>> {
    let path = format!("src/tables/data/{name}.tsv");
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let lines = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    lines.map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// `mars_class` or `marsClass` as `MarsClass`.
pub fn camel(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// One generated file: static arrays, and the pool `TEXT` that holds their strings.
#[derive(Default)]
pub struct Source {
    code: String,
    pool: String,
    offsets: HashMap<String, usize>,
}

impl Source {
    /// Pools a string, and returns the expression of its `Text`.
    pub fn text(&mut self, text: &str) -> String {
        let offset = *self.offsets.entry(text.to_owned()).or_insert_with(|| {
            self.pool.push_str(text);
            self.pool.len() - text.len()
        });
        format!("Text({offset},{})", text.len())
    }

    /// Adds `static NAME: [KIND; N]` with these expressions.
    pub fn array(&mut self, name: &str, kind: &str, items: &[String]) {
        let (count, body) = (items.len(), items.join(",\n"));
        self.code += &format!("static {name}: [{kind}; {count}] = [\n{body}];\n");
    }

    pub fn enumeration(&mut self, name: &str, variants: impl IntoIterator<Item = String>) {
        let body = variants.into_iter().collect::<Vec<_>>().join(",\n");
        self.code += "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\n";
        self.code += &format!("pub enum {name} {{\n{body}}}\n");
    }

    /// Adds a hash index that leads from each key to the first row that has it.
    pub fn index(&mut self, name: &str, keys: &[u64]) {
        let firsts: Vec<_> =
            (0..keys.len()).filter(|&row| row == 0 || keys[row - 1] != keys[row]).collect();
        let mut places = vec![index::EMPTY; (firsts.len() * 2).next_power_of_two()];
        for row in firsts {
            let mut tried = index::places(keys[row], places.len());
            let free = tried.find(|&place| places[place] == index::EMPTY).expect("half is free");
            places[free] = row.try_into().expect("a table has under 65,535 rows");
        }
        self.array(name, "u16", &places.iter().map(u16::to_string).collect::<Vec<_>>());
    }

    /// Writes `NAME.rs` for `include!(concat!(env!("OUT_DIR"), "/NAME.rs"))`.
    pub fn write(self, name: &str) {
        let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
        let code = match self.offsets.is_empty() {
            true => self.code,
            false => format!("static TEXT: &str = {:?};\n{}", self.pool, self.code),
        };
        fs::write(Path::new(&folder).join(format!("{name}.rs")), code)
            .expect("OUT_DIR is writable");
    }
}
