//! Text files as people save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The size of the largest parameter file, TOML or Cactus, that is read.
pub(crate) const MAX_FILE_BYTES: usize = 1 << 20;

/// Why a file could not be read as text.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system refused.
    #[error("cannot read {}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// The file is longer than any parameter file.
    #[error(
        "{} is larger than {MAX_FILE_BYTES} bytes, the limit for a parameter file",
        path.display()
    )]
    TooLarge {
        /// The file.
        path: PathBuf,
    },
    /// The file is binary, or in an encoding that is not read.
    #[error(
        "{} is not a text file; give a parameter file saved as UTF-8, UTF-16 or Latin-1",
        path.display()
    )]
    NotText {
        /// The file.
        path: PathBuf,
    },
}

/// Reads a parameter file of up to 1 MiB, and ends each of its lines with `\n` alone.
///
/// The file is UTF-8 or UTF-16, with or without a byte-order mark. A line that is neither is read
/// as Latin-1, with a warning if that guess matters outside a comment.
pub(crate) fn read_text(path: &Path) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|source| ReadError::Io {
            path: path.into(),
            source,
        })?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge { path: path.into() });
    }
    decode(&bytes, path).ok_or_else(|| ReadError::NotText { path: path.into() })
}

pub(crate) fn decode(bytes: &[u8], path: &Path) -> Option<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        // A parameter file starts with an ASCII character, and in UTF-16 half of that is zero.
        [0, 1..=127, ..] => (UTF_16BE, 0),
        [1..=127, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let text = if encoding == UTF_8 {
        decode_lines(bytes, path)
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        text.into_owned()
    };
    // Joined files carry marks in the middle, and DOS editors end a file with Ctrl-Z.
    let text = text
        .trim_end_matches('\x1a')
        .replace('\u{feff}', "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    (!text.contains('\0')).then_some(text)
}

/// Decodes line by line, since one pasted comment can be in another encoding than the rest.
fn decode_lines(bytes: &[u8], path: &Path) -> String {
    let mut text = String::with_capacity(bytes.len());
    let mut first_guess = None;
    for (index, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(error) => {
                if !line[..error.valid_up_to()].contains(&b'#') {
                    first_guess.get_or_insert(index + 1);
                }
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
            }
        }
    }
    if let Some(line) = first_guess.filter(|_| !text.contains('\0')) {
        let path = path.display();
        log::warn!("{path}:{line}: this line is not UTF-8, and was read as Latin-1");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "# Köttler\nmass = 1\n";

    fn decoded(bytes: &[u8]) -> Option<String> {
        decode(bytes, Path::new("test.toml"))
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
            for ending in ["\n", "\r\n", "\r"] {
                let text = text.replace('\n', ending);
                let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [text.as_bytes(), &little, &big] {
                    assert_eq!(decoded(bytes).as_deref(), Some(CLEAN));
                }
            }
        }
        assert_eq!(decoded(b"# K\xf6ttler\nmass = 1\n").as_deref(), Some(CLEAN));
    }

    #[test]
    fn a_latin_1_comment_leaves_the_other_lines_as_utf_8() {
        let text = decoded(b"# \xe9\ndirectory = \"\xc3\xa9\"\n");
        assert_eq!(text.as_deref(), Some("# é\ndirectory = \"é\"\n"));
    }

    #[test]
    fn binary_files_are_refused() {
        assert_eq!(decoded(b"\x89HDF\r\n\x1a\n\0\0\0"), None);
        assert_eq!(decoded(b"\xff\xfem\0a"), None);
    }
}
