//! The base protocol: a header, an empty line, and a body of the stated length.

use std::io::{self, BufRead, Read, Write};

const LENGTH_FIELD: &[u8] = b"content-length:";
const MAX_HEADER_LINE: u64 = 1 << 16;

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Body(Vec<u8>),
    /// A header with no usable length. Its body is skipped as part of the next header.
    Malformed,
}

/// None at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let mut length = None;
    let mut has_header = false;
    let mut line = Vec::new();
    loop {
        line.clear();
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if !line.trim_ascii().is_empty() {
            has_header = true;
            length = stated_length(&line).or(length);
        } else if has_header {
            break;
        }
    }
    let Some(length) = length else { return Ok(Some(Frame::Malformed)) };
    // The buffer grows with what arrives, not with what the header claims.
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(Frame::Body(body)))
}

/// The field may follow the remains of a broken frame, which is how the stream recovers.
fn stated_length(line: &[u8]) -> Option<u64> {
    let mut windows = line.windows(LENGTH_FIELD.len());
    let at = windows.rposition(|window| window.eq_ignore_ascii_case(LENGTH_FIELD))?;
    str::from_utf8(&line[at + LENGTH_FIELD.len()..]).ok()?.trim().parse().ok()
}

pub fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
    output.write_all(body)?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(mut input: &[u8]) -> Vec<Frame> {
        std::iter::from_fn(|| read(&mut input).unwrap()).collect()
    }

    #[test]
    fn fields_come_in_any_order_and_case() {
        let input = b"Content-Type: text/plain\r\ncontent-length:2\r\nX: y\r\n\r\n{}";
        assert_eq!(frames(input), [Frame::Body(b"{}".into())]);
    }

    #[test]
    fn the_frame_after_a_broken_one_is_read() {
        let input = b"Content-Length: x\r\n\r\n{\"a\":1}Content-Length: 2\r\n\r\n[]";
        assert_eq!(frames(input), [Frame::Malformed, Frame::Body(b"[]".into())]);
    }

    #[test]
    fn a_huge_stated_length_allocates_nothing() {
        assert_eq!(frames(b"Content-Length: 999999999999999999\r\n\r\n{}"), []);
    }
}
