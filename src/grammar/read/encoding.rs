//! The encodings in which people save text: UTF-8, UTF-16 and Windows-1252.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::read::MultiGzDecoder;

pub(super) const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const SAMPLE_BYTES: usize = 4096;
/// The bytes 0x80 to 0x9f, the only ones in which Windows-1252 differs from Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The encoding that the first bytes show, and the length of its mark.
    pub fn of(bytes: &[u8]) -> Option<(Self, usize)> {
        // UTF-16 without a mark shows in the zero halves of its ASCII characters.
        let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        match (sample, zeros(0), zeros(1)) {
            ([0xef, 0xbb, 0xbf, ..], ..) => Some((Self::Utf8, 3)),
            ([0xff, 0xfe, ..], ..) => Some((Self::Utf16Le, 2)),
            ([0xfe, 0xff, ..], ..) => Some((Self::Utf16Be, 2)),
            (_, even, odd) if odd > sample.len() / 4 && even < odd / 4 + 1 => Some((Self::Utf16Le, 0)),
            (_, even, odd) if even > sample.len() / 4 && odd < even / 4 + 1 => Some((Self::Utf16Be, 0)),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        ["UTF-8", "UTF-16LE", "UTF-16BE"][self as usize]
    }

    pub fn to_utf8<'r>(self, source: impl BufRead + 'r) -> Box<dyn Read + 'r> {
        let join = match self {
            Self::Utf8 => return Box::new(source),
            Self::Utf16Le => u16::from_le_bytes,
            Self::Utf16Be => u16::from_be_bytes,
        };
        Box::new(Utf16 { source, join, decoded: Cursor::default() })
    }
}

struct Utf16<R> {
    source: R,
    join: fn([u8; 2]) -> u16,
    decoded: Cursor<String>,
}

impl<R: BufRead> Utf16<R> {
    fn unit(&mut self) -> io::Result<u16> {
        let mut bytes = [0; 2];
        self.source.read_exact(&mut bytes).map(|()| (self.join)(bytes))
    }
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            let mut units = Vec::with_capacity(SAMPLE_BYTES + 1);
            // A stretch does not end inside a pair of surrogates.
            while (units.len() < SAMPLE_BYTES || matches!(units[SAMPLE_BYTES - 1..], [0xd800..0xdc00]))
                && !self.source.fill_buf()?.is_empty()
            {
                units.push(self.unit()?);
            }
            self.decoded = Cursor::new(String::from_utf16(&units).map_err(io::Error::other)?);
        }
        self.decoded.read(buffer)
    }
}

pub(super) fn from_windows_1252(bytes: &[u8]) -> String {
    let special: Vec<char> = WINDOWS_1252.chars().collect();
    bytes
        .iter()
        .map(|&byte| special.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into()))
        .collect()
}

/// A file too large to hold, as UTF-8 without a mark. It may be gzipped.
pub(crate) fn utf8_stream<'r>(source: impl Read + 'r) -> io::Result<Box<dyn Read + 'r>> {
    let peek = |mut source: Box<dyn Read + 'r>| {
        let mut start = Vec::new();
        source.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut start).map(|_| (start, source))
    };
    let (mut start, mut rest) = peek(Box::new(source))?;
    if start.starts_with(&GZIP_MAGIC) {
        (start, rest) = peek(Box::new(MultiGzDecoder::new(Cursor::new(start).chain(rest))))?;
    }
    let (encoding, mark) = Encoding::of(&start).unwrap_or((Encoding::Utf8, 0));
    Ok(encoding.to_utf8(BufReader::new(Cursor::new(start.split_off(mark)).chain(rest))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn surrogates_read_whole_wherever_they_lie() {
        for text in ["\u{feff}", "\u{feff}x"].map(|start| start.to_owned() + &"𝔞é𝔟".repeat(5000)) {
            for split in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(split).collect();
                let read = |bytes: &[u8]| io::read_to_string(utf8_stream(bytes).unwrap());
                assert_eq!(read(&bytes).unwrap(), text[3..]);
                assert!((1..4).all(|cut| read(&bytes[..bytes.len() - cut]).is_err()));
            }
        }
    }

    #[test]
    fn windows_1252_has_its_own_punctuation() {
        assert_eq!(from_windows_1252(b"a\x7f\x80\x93\x94\x9f\xa0\xe9"), "a\x7f€“”Ÿ\u{a0}é");
    }
}
