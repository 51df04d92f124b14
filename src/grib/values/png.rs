//! PNG packing (template 5.41): each pixel is one packed integer. The format's own checksums
//! show any damage.

use std::io::Cursor;

use png::{Decoder, DecodingError, Limits};

use super::data::Data;
use super::failure::{Failure, Unpacked, damaged, miscounted, unknown};
use super::sink::{BLOCK, Sink};
use super::vector::SLACK;

fn undecodable(error: DecodingError) -> Failure {
    Failure::Damaged(match error {
        DecodingError::IoError(_) => "the PNG image is cut short".into(),
        // The crate's text for this one is a dump of its own types.
        _ if error.to_string().starts_with("CRC") => "the PNG image fails its checksum".into(),
        _ => format!("the PNG image does not decode: {}", error.to_string().trim_end_matches('.')),
    })
}

pub fn unpack(data: &mut Data<'_>, count: u64, sink: &mut dyn Sink) -> Unpacked {
    let vector = data.vector;
    let mut stream = Cursor::new(data.image(count)?);
    // Where a bitmap leaves points out, the image is a single row.
    let limits = Limits { bytes: (count as usize).saturating_mul(8).saturating_add(1 << 20) };
    let mut decoder = Decoder::new_with_limits(&mut stream, limits);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let image = decoder.read_header_info().map_err(undecodable)?;
    let (width, bits) = (image.width as usize, image.bits_per_pixel());
    let pixels = u64::from(image.width) * u64::from(image.height);
    match () {
        _ if pixels != count => return miscounted(pixels, count),
        _ if bits > 32 => return damaged(format!("the PNG image has {bits} bits a pixel")),
        _ if image.interlaced => return unknown("an interlaced PNG image"),
        _ => {}
    }
    let mut reader = decoder.read_info().map_err(undecodable)?;
    let (mut block, mut padded, mut done) = ([0; BLOCK], Vec::new(), 0);
    while done < count
        && let Some(row) = reader.next_row().map_err(undecodable)?
    {
        for (octets, first) in row.data().chunks(BLOCK * bits / 8).zip((0..width).step_by(BLOCK)) {
            padded.clear();
            padded.extend_from_slice(octets);
            padded.extend_from_slice(&[0; 2 * SLACK]);
            let block = &mut block[..(width - first).min(BLOCK)];
            vector.integers(&padded, 0, bits as u32, block);
            sink.integers(block);
            done += block.len() as u64;
        }
    }
    if done < count {
        return miscounted(done, count);
    }
    reader.finish().map_err(undecodable)?;
    drop(reader);
    let end = stream.position();
    data.expect_end(end * 8)
}
