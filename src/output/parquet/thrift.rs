//! Writes Thrift's compact protocol, in which Parquet describes its pages and its file.

const TRUE: u8 = 1;
const I32: u8 = 5;
const I64: u8 = 6;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

pub fn put_varint(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

fn put_signed(out: &mut Vec<u8>, value: i64) {
    put_varint(out, (value << 1 ^ value >> 63) as u64);
}

fn put_binary(out: &mut Vec<u8>, bytes: &[u8]) {
    put_varint(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

/// Appends a whole struct.
pub fn put_struct(out: &mut Vec<u8>, fill: impl FnOnce(&mut Fields<'_>)) {
    fill(&mut Fields::after(0, out));
    out.push(0);
}

/// The fields of a struct. Their numbers must rise, by at most 15 at a time.
pub struct Fields<'a> {
    out: &'a mut Vec<u8>,
    last: u8,
}

impl<'a> Fields<'a> {
    /// Goes on with a struct whose last field had this number.
    pub fn after(last: u8, out: &'a mut Vec<u8>) -> Self {
        Self { out, last }
    }

    fn open(&mut self, number: u8, kind: u8) -> &mut Vec<u8> {
        self.out.push((number - self.last) << 4 | kind);
        self.last = number;
        self.out
    }

    fn open_list(&mut self, number: u8, kind: u8, count: usize) -> &mut Vec<u8> {
        let out = self.open(number, LIST);
        out.push((count.min(15) as u8) << 4 | kind);
        if count >= 15 {
            put_varint(out, count as u64);
        }
        out
    }

    pub fn yes(&mut self, number: u8) -> &mut Self {
        self.open(number, TRUE);
        self
    }

    pub fn int32(&mut self, number: u8, value: usize) -> &mut Self {
        put_signed(self.open(number, I32), value as i64);
        self
    }

    pub fn int64(&mut self, number: u8, value: u64) -> &mut Self {
        put_signed(self.open(number, I64), value as i64);
        self
    }

    pub fn binary(&mut self, number: u8, bytes: impl AsRef<[u8]>) -> &mut Self {
        put_binary(self.open(number, BINARY), bytes.as_ref());
        self
    }

    pub fn nested(&mut self, number: u8, fill: impl FnOnce(&mut Fields<'_>)) -> &mut Self {
        put_struct(self.open(number, STRUCT), fill);
        self
    }

    pub fn int32_list(&mut self, number: u8, values: &[usize]) -> &mut Self {
        let out = self.open_list(number, I32, values.len());
        values.iter().for_each(|&value| put_signed(out, value as i64));
        self
    }

    pub fn text_list(&mut self, number: u8, texts: &[&str]) -> &mut Self {
        let out = self.open_list(number, BINARY, texts.len());
        texts.iter().for_each(|text| put_binary(out, text.as_bytes()));
        self
    }

    /// Opens a list, to which the caller appends `count` structs.
    pub fn struct_list(&mut self, number: u8, count: usize) -> &mut Vec<u8> {
        self.open_list(number, STRUCT, count)
    }
}
