//! The decompressors. Each reads concatenated streams, in at most 256 MiB of memory.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

use super::lzw;

const MOST_MEMORY_LOG: u32 = 28;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    /// With its byte of flags.
    Lzw(u8),
}

impl Compression {
    pub fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Self::Bzip2,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            [0x1f, 0x9d, flags @ (0x09..=0x10 | 0x89..=0x90), ..] => Self::Lzw(*flags),
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Lzw(_) => "compress",
        }
    }

    pub fn decoder<'a>(self, mut packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(Members::new(packed, GzDecoder::new, GzDecoder::into_inner)),
            Self::Bzip2 => Box::new(Members::new(packed, BzDecoder::new, BzDecoder::into_inner)),
            Self::Lzw(flags) => {
                packed.read_exact(&mut [0; 3])?;
                Box::new(lzw::Decoder::new(flags, packed))
            }
            Self::Xz => {
                let flags = liblzma::stream::CONCATENATED;
                let state =
                    liblzma::stream::Stream::new_stream_decoder(1 << MOST_MEMORY_LOG, flags)?;
                Box::new(XzDecoder::new_stream(packed, state))
            }
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(MOST_MEMORY_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

/// Streams one after another. As in gzip itself, zeros may pad them, which tapes do.
struct Members<R, D> {
    current: Option<D>,
    open: fn(R) -> D,
    close: fn(D) -> R,
}

impl<R, D> Members<R, D> {
    fn new(packed: R, open: fn(R) -> D, close: fn(D) -> R) -> Self {
        Self { current: Some(open(packed)), open, close }
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut packed) = self.current.take().map(self.close) else { break };
            while let zeros @ 1.. = packed.fill_buf()?.iter().take_while(|&&byte| byte == 0).count()
            {
                packed.consume(zeros);
            }
            if !packed.fill_buf()?.is_empty() {
                self.current = Some((self.open)(packed));
            }
        }
        Ok(0)
    }
}
