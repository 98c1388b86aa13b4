//! Files as they are really saved.

use std::io::{self, Read, Write};

use encoding_rs::{GBK, KOI8_R, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::*;

const STORAGES: [Storage; 3] =
    [Storage::Bytes, Storage::Utf16LittleEndian, Storage::Utf16BigEndian];

/// The lines of every member.
fn try_read(bytes: &[u8]) -> Result<String, InputError> {
    let mut lines = Lines::new("sample", bytes).of_each_member();
    let mut text = String::new();
    loop {
        if lines.advance()? {
            text.extend([lines.text(), "\n"]);
        } else if !lines.next_file() {
            return Ok(text);
        }
    }
}

fn read(bytes: &[u8]) -> String {
    try_read(bytes).unwrap()
}

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    for (clean, code_page) in
        [("1. e4 {Réti}\n\ne5\n", WINDOWS_1252), ("1. e4 {Ботвинник}\n\ne5\n", WINDOWS_1251)]
    {
        for ending in ["\n", "\r\n", "\r"] {
            let text = clean.replace('\n', ending).replace(' ', "\u{A0}");
            assert_eq!(read(&code_page.encode(&text).0), clean);
            assert_eq!(read(text.as_bytes()), clean);
            for storage in STORAGES {
                assert_eq!(read(&storage.encode(&format!("\u{FEFF}{text}"))), clean);
            }
        }
    }
}

#[test]
fn a_code_page_is_found_however_late_and_short_its_first_word() {
    let early = "1. e4 e5 *\n".repeat(20_000);
    for (late, code_page) in [
        ("[White \"Muñoz\"]\n", WINDOWS_1252),
        ("1. e4± {White’s “best by test”} 1… e5 ½–½\n", WINDOWS_1252),
        (
            "[Site \"Łódź\"]\n[White \"Soćko, Bartosz\"]\n[Black \"Wojtaszek, Radosław\"]\n",
            WINDOWS_1250,
        ),
        ("[Site \"Сочи\"]\n[White \"Таль, Михаил\"]\n[Black \"Ботвинник\"]\n", WINDOWS_1251),
        ("[White \"Ботвинник\"]\n", KOI8_R),
    ] {
        let text = format!("{early}{late}");
        assert!(read(&code_page.encode(&text).0) == text, "{late}");
    }
}

#[test]
fn lines_in_utf8_may_stand_among_those_in_a_code_page() {
    let mixed = [b"R\xE9ti\n", "Таль\n".as_bytes(), b"H\xFCbner\n"].concat();
    assert_eq!(read(&mixed), "Réti\nТаль\nHübner\n");
}

#[test]
fn a_line_in_a_code_page_of_several_bytes_is_refused() {
    let error = try_read(&GBK.encode("[Site \"?\"]\n[White \"侯逸凡\"]").0).unwrap_err();
    assert_eq!(
        error.to_string(),
        "sample, line 2: the line seems to be in GBK: save the file as UTF-8"
    );
}

#[test]
fn an_offset_counts_the_bytes_of_the_file() {
    let parts = ["\u{FEFF}", "é♘𝄞\r\n", "\n", "a\r", "b"];
    for storage in STORAGES {
        let bytes = storage.encode(&parts.concat());
        let mut lines = Lines::new("pipe", Trickle(&bytes));
        for line in 1..parts.len() {
            assert_eq!(lines.advance(), Ok(true));
            assert_eq!(lines.offset(), storage.encode(&parts[..line].concat()).len() as u64);
        }
    }
}

#[test]
fn a_long_line_is_refused_and_the_next_one_read() {
    let long = io::repeat(b'x').take(3 * MAX_LINE_BYTES as u64);
    let mut lines = Lines::new("sample", long.chain(&b"\r\nnext"[..]));
    assert_eq!(
        lines.advance().unwrap_err().to_string(),
        "sample, line 1: the line is longer than 4 MB"
    );
    assert_eq!((lines.advance(), lines.text(), lines.number()), (Ok(true), "next", 2));
    assert_eq!(lines.advance(), Ok(false));
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text).unwrap();
    packer.finish().unwrap()
}

fn zstd(text: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest)
}

/// Made by Python's zipfile: a folder, a stored file, a Finder file, and a deflated one in UTF-16.
const ZIP: &[u8] = include_bytes!("../../../tests/data/seeds/pgn/games.zip");
/// The same games, written to a pipe so that the sizes follow; the second with zip64.
const PIPED_ZIP: &[u8] = include_bytes!("../../../tests/data/seeds/pgn/piped.zip");

/// Gives one byte at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn packed_files_read_as_plain_ones() {
    let first = "1. e4 e5 *\n";
    let second = "1. d4 d5 *\n";
    let skippable = b"\x50\x2A\x4D\x18\x02\0\0\0ab";
    for packed in [
        [gzip(first.as_bytes()), gzip(second.as_bytes())].concat(),
        [&skippable[..], &zstd(first.as_bytes()), skippable, &zstd(second.as_bytes())].concat(),
        gzip(&zstd([first, second].concat().as_bytes())),
        ZIP.to_vec(),
        PIPED_ZIP.to_vec(),
    ] {
        assert_eq!(read(&packed), [first, second].concat());
    }
    assert_eq!(Lines::new("pipe", Trickle(&gzip(first.as_bytes()))).into_string().unwrap(), first);
}

#[test]
fn a_cut_or_corrupt_archive_is_never_read_without_a_word() {
    let text = "1. e4 e5 2. Nf3 Nc6 *\n".repeat(3);
    for packed in [gzip(text.as_bytes()), zstd(text.as_bytes()), ZIP.to_vec()] {
        let whole = read(&packed);
        for at in 4..packed.len() {
            assert!(try_read(&packed[..at]).is_err(), "{at}");
            let mut corrupt = packed.clone();
            corrupt[at] ^= 0x10;
            match try_read(&corrupt) {
                Ok(read) => assert_eq!(read, whole, "{at}"),
                // A library's debug form has brackets.
                Err(fault) => assert!(!fault.cause.contains(['(', '{']), "{at}: {fault}"),
            }
        }
    }
}

#[test]
fn a_packed_line_without_end_is_given_up() {
    /// One gzip member over and over.
    struct Endless(std::iter::Cycle<std::vec::IntoIter<u8>>);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            buffer.fill_with(|| self.0.next().unwrap());
            Ok(buffer.len())
        }
    }
    let mut lines = Lines::new("bomb", Endless(gzip(&vec![b'x'; 1 << 20]).into_iter().cycle()));
    assert!(lines.advance().unwrap_err().cause.contains("longer than 4 MB"));
    assert!(lines.advance().unwrap_err().cause.contains("the rest is not read"));
    assert_eq!(lines.advance(), Ok(false));
}

#[test]
fn binary_files_and_unmarked_utf16_are_refused() {
    // The starting position's key, with e2e4 and d2d4.
    let entry = |mv: u16| {
        [&0x463B_9618_1691_FC9C_u64.to_be_bytes()[..], &mv.to_be_bytes(), &[0, 1, 0, 0, 0, 0]]
            .concat()
    };
    for bytes in [
        [entry(0x031C), entry(0x02DB)].concat(),
        gzip(&entry(0x031C)),
        b"\xFD7zXZ\0\0\x04".to_vec(),
        (0..=255).collect(),
        Storage::Utf16LittleEndian.encode("\r\n1. e4 *"),
        Storage::Utf16BigEndian.encode("1. e4 *"),
        "\u{FEFF}1. e4 *".chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
    ] {
        let error = Lines::new("book", &bytes[..]).into_string().unwrap_err().to_string();
        assert!(error.starts_with("book: it has zero bytes, so it is not text"), "{error}");
    }
    assert_eq!(read(b"startpos\0\nstartpos\0\0\n"), "startpos\nstartpos\n");
}

#[test]
fn padding_goes_whatever_spaces_are_among_it() {
    for padding in ["\0 ", "\0\t\0 ", "\x1A \0", "\0\u{A0}", "\0\u{200B}"] {
        let text = format!("startpos{padding}\n").repeat(5);
        assert_eq!(read(text.as_bytes()), text.replace(padding, ""), "{padding:?}");
    }
}

#[test]
fn repeated_warnings_are_counted() {
    let mut told = Vec::new();
    let mut lines =
        Lines::new("list", &b"a\nb\na\na\n"[..]).telling(|warning| told.push(warning.to_string()));
    while lines.advance().unwrap() {
        lines.warn("odd lines", format!("`{}` is odd", lines.text()));
    }
    drop(lines);
    assert_eq!(
        told,
        [
            "list, line 1: `a` is odd",
            "list, line 2: `b` is odd",
            "list: odd lines: 2 more, the last on line 4"
        ]
    );
}
