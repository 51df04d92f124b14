//! Runs the program in a folder of its own, and takes sample messages apart.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_gribnote");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Ran {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One column of JSON Lines as text, with `-` for null.
    pub fn column(&self, name: &str) -> Vec<String> {
        let text = |record: &Value| match &record[name] {
            Value::String(text) => text.clone(),
            Value::Null => "-".into(),
            other => other.to_string(),
        };
        self.json().iter().map(text).collect()
    }

    /// The rules of the findings on standard error.
    pub fn rules(&self) -> Vec<&str> {
        self.err
            .lines()
            .filter_map(|line| line.split(": byte ").nth(1)?.split(": ").nth(1))
            .collect()
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// `testdata` and `tests` in it lead to the project's.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in ["testdata", "tests"] {
            std::os::unix::fs::symlink(Path::new(ROOT).join(name), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn with(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, bytes);
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// A shell line, in which `gribnote` is the program under test.
    pub fn shell(&self, line: &str) -> Command {
        let folder = Path::new(PROGRAM).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path());
        command.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        command.env_remove("CLICOLOR_FORCE").stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run_shell(&self, line: &str, input: &[u8]) -> Ran {
        let mut child = self.shell(line).stdin(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || pipe.write_all(input));
            child.wait_with_output().unwrap()
        });
        Ran {
            status: output.status.code().expect("no signal ends it"),
            out: String::from_utf8_lossy(&output.stdout).into(),
            err: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.run_shell(&format!("exec gribnote {arguments}"), b"")
    }
}

/// Scans these bytes as a file, to JSON Lines.
pub fn scan(bytes: impl AsRef<[u8]>) -> Ran {
    Folder::with("input", bytes).run("scan -f jsonl input")
}

pub fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new(ROOT).join("testdata").join(name)).unwrap()
}

pub fn number(octets: &[u8]) -> usize {
    octets.iter().fold(0, |total, &octet| total << 8 | usize::from(octet))
}

/// The messages of a sound sample, by their stated lengths.
pub fn messages(name: &str) -> Vec<Vec<u8>> {
    let (bytes, mut found, mut at) = (sample(name), Vec::new(), 0);
    while let Some(gap) = bytes[at..].windows(4).position(|word| word == b"GRIB" || word == b"BUFR")
    {
        let message = &bytes[at + gap..];
        let is_grib2 = message[0] == b'G' && message[7] == 2;
        let length = number(if is_grib2 { &message[8..16] } else { &message[4..7] });
        found.push(message[..length].to_vec());
        at += gap + length;
    }
    found
}

/// A GRIB2 message that can be changed by the octet numbers of the WMO manual.
#[derive(Clone)]
pub struct Grib2(pub Vec<u8>);

impl Grib2 {
    fn of_gfs(index: usize) -> Self {
        Self(messages("gfs.t06z.f006.grib2").swap_remove(index))
    }

    /// TMP at 500 hPa, step 6 h, simple packing of 84 points.
    pub fn temperature() -> Self {
        Self::of_gfs(6)
    }

    /// Two soil fields that share a bitmap.
    pub fn soil() -> Self {
        Self::of_gfs(15)
    }

    /// APCP over 0 to 6 h, template 8.
    pub fn rain() -> Self {
        Self::of_gfs(16)
    }

    pub fn section(&self, wanted: u8) -> std::ops::Range<usize> {
        let mut at = 16;
        while self.0[at + 4] != wanted {
            at += number(&self.0[at..at + 4]);
        }
        at..at + number(&self.0[at..at + 4])
    }

    pub fn set(mut self, section: u8, octet: usize, value: &[u8]) -> Self {
        let at = self.section(section).start + octet - 1;
        self.0[at..at + value.len()].copy_from_slice(value);
        self
    }

    /// Gives a section another body from this octet on, and corrects the lengths.
    pub fn replace_tail(mut self, section: u8, octet: usize, tail: &[u8]) -> Self {
        let span = self.section(section);
        self.0.splice(span.start + octet - 1..span.end, tail.iter().copied());
        self.0[span.start..][..4].copy_from_slice(&((octet - 1 + tail.len()) as u32).to_be_bytes());
        let length = self.0.len() as u64;
        self.0[8..16].copy_from_slice(&length.to_be_bytes());
        self
    }
}

impl AsRef<[u8]> for Grib2 {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// NCEP's TMP at 850 hPa in GRIB1, with octets of its PDS changed.
pub fn grib1(changes: &[(usize, &[u8])]) -> Vec<u8> {
    let mut message = messages("gts-bulletins.grib").swap_remove(0);
    for (octet, value) in changes {
        message[7 + octet..][..value.len()].copy_from_slice(value);
    }
    message
}
