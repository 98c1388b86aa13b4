//! What a release has promised: its files, byte for byte, and the threads that its types may cross.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

/// Each file's length and CRC-32, as released. Never change a row: a new coding is a new format,
/// with a new file.
const FILES: &[(&str, usize, u32)] = &[
    ("match-format-1.pgn", 1324, 0x44DACDD0),
    ("weights-format-1.toml", 1306, 0x0CB08AF0),
    ("trace-format-1.jsonl", 26152, 0x274747F9),
    ("seeds/trace/format-1.cbt", 1676, 0xED6389B4),
    ("trace-format-2.jsonl", 43003, 0x48C87443),
    ("trace-format-2-long.cbt", 25785, 0xBED24B8B),
    ("trace-format-2-razored.cbt", 27911, 0x6B5EAC88),
    ("seeds/trace/format-2.cbt", 2358, 0x0636D23D),
    ("seeds/model/format-1-aim.model", 1134, 0xC1707212),
    ("seeds/model/format-1-win.model", 396, 0x2D246CFA),
    ("weights-format-1-tuned.toml", 5582, 0x74A9AEEB),
    ("weights-format-2.toml", 260, 0xDC06F759),
    ("seeds/table/KRvK.table", 17120, 0x506B0614),
    ("match-format-2.pgn", 1370, 0x6B3B77CD),
    ("match-format-2-revival.pgn", 4562, 0xCC85240F),
    ("trace-format-2-revival.cbt", 776, 0xA7462E24),
    ("searches-0.2.0.tsv", 45210, 0x89B41FF9),
    ("weights-format-2-tuned.toml", 21791, 0xD5128C7A),
    ("weights-format-3.toml", 139, 0xE63F5AEB),
    ("weights-format-3-tuned.toml", 32749, 0x519FDE53),
    ("weights-format-4.toml", 174, 0xF5C123FD),
    ("seeds/positions/format-1.positions", 278, 0xD96B1942),
    ("seeds/positions/format-1.unfinished", 297, 0x852C3172),
    ("match-format-3.pgn", 1371, 0x1B993213),
    ("seeds/trace/format-3.cbt", 4628, 0x172E54B6),
    ("trace-format-3-match.cbt", 1993, 0x6026E56C),
    ("trace-format-3.jsonl", 42602, 0xD696C239),
];

#[test]
fn the_files_of_released_formats_are_untouched() {
    for &(name, length, checksum) in FILES {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
        let bytes = std::fs::read(path).unwrap();
        assert_eq!((bytes.len(), crc32fast::hash(&bytes)), (length, checksum), "{name}");
    }
}

/// The auto traits follow from private fields, so a change there could take them away unseen.
const _: () = {
    const fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    has_auto_traits::<chessbyte::Engine>();
    has_auto_traits::<chessbyte::Limits>();
    has_auto_traits::<chessbyte::Report>();
    has_auto_traits::<chessbyte::Settings>();
};
