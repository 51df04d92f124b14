//! Finds the fields that occur in more than one file.

use std::collections::BTreeMap;

use crate::record::Origin;

/// Each takes 16 bytes. Later fields are not compared.
pub const MOST_COMPARED: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Field {
    identity: u64,
    file: u32,
    group: u32,
}

#[derive(Default)]
pub struct Repeats {
    fields: Vec<Field>,
    /// A path, and the entry in it.
    files: Vec<(String, Option<String>)>,
    pub is_overrun: bool,
}

/// What was found.
#[derive(Default)]
pub struct Repeated {
    pub fields: u64,
    /// By the number of their group.
    pub in_groups: BTreeMap<usize, u64>,
    /// By the first file that has them, and another.
    pub in_files: BTreeMap<[u32; 2], u64>,
}

impl Repeats {
    pub fn add(&mut self, identity: u64, origin: Origin<'_>, group: usize) {
        // A batch is of one input, so only the entry can change.
        if self.files.last().is_none_or(|(_, entry)| entry.as_deref() != origin.entry) {
            self.files.push((origin.path.into(), origin.entry.map(String::from)));
        }
        self.fields.push(Field {
            identity,
            file: self.files.len() as u32 - 1,
            group: group as u32,
        });
    }

    /// `groups` has the number here of each of the part's groups. `is_new_input` is for a file that
    /// was named twice.
    pub fn merge(&mut self, mut part: Self, groups: &[usize], is_new_input: bool) {
        let room = MOST_COMPARED - self.fields.len();
        self.is_overrun |= part.fields.len() > room;
        if room == 0 || part.files.is_empty() {
            return;
        }
        self.files.pop_if(|last| !is_new_input && *last == part.files[0]);
        let first = self.files.len() as u32;
        self.files.append(&mut part.files);
        self.fields.extend(part.fields.into_iter().take(room).map(|field| Field {
            file: first + field.file,
            group: groups[field.group as usize] as u32,
            ..field
        }));
    }

    pub fn find(&mut self) -> Repeated {
        let mut found = Repeated::default();
        if self.files.len() > 1 {
            self.fields.sort_unstable();
            self.fields.dedup_by_key(|field| (field.identity, field.file));
            for same in
                self.fields.chunk_by(|a, b| a.identity == b.identity).filter(|same| same.len() > 1)
            {
                found.fields += 1;
                let groups: std::collections::BTreeSet<_> =
                    same.iter().map(|field| field.group).collect();
                groups
                    .into_iter()
                    .for_each(|group| *found.in_groups.entry(group as usize).or_default() += 1);
                *found.in_files.entry([same[0].file, same[1].file]).or_default() += 1;
            }
        }
        found
    }

    pub fn file_name(&self, number: u32) -> String {
        match &self.files[number as usize] {
            (path, Some(entry)) => format!("{path}({entry})"),
            (path, None) => path.clone(),
        }
    }
}
