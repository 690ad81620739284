//! Files and rows as people really save, paste and type them.

use unicode_normalization::UnicodeNormalization;

use crate::harness::{Folder, rpp};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn windows_1252(text: &str) -> Option<Vec<u8>> {
    let byte = |character: char| match character {
        '‹' => Some(0x8B),
        '›' => Some(0x9B),
        _ => u8::try_from(character).ok(),
    };
    text.chars().map(byte).collect()
}

/// The same text as editors, Windows and PDF readers give it back.
pub fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let pasted = text.replace(" -3", " −3").replace('‖', "∥").replace("fi", "ﬁ");
    let mut variants = vec![
        ("clean", text.into()),
        ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
        ("byte-order mark", marked.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no last line end", text.trim_end().into()),
        ("decomposed", text.nfd().collect::<String>().into()),
        ("pasted", pasted.replace(' ', "\u{A0}").into()),
    ];
    variants.extend(windows_1252(text).map(|bytes| ("Windows-1252", bytes)));
    variants
}

#[test]
fn every_source_format_is_read_however_it_was_saved() {
    let folder = Folder::new();
    for (name, text) in [
        (
            "a.rpp",
            "-- one\ndef café := Id 1 ‖ Su\nproc fin(x, y) {\n x += -3\n call café(x, y)\n}\n",
        ),
        (
            "b.rpp",
            "def café := Pr\n-- two\ndef fin := Pr ;; Pr ;; café || Su\nlemma t : ‹Su› [0] = [1]\n",
        ),
        ("c.lean", "def café := Pr -- three\nopen list\ndef fin := Pr ;; Pr ;; café ‖ Su\n"),
        ("d.rl", "module m { // é\n def café := dec;dec;dec\n def fin := café | inc }\n"),
    ] {
        for (variant, bytes) in variants(text) {
            let output =
                rpp(&["run", "-f", &folder.file(name, bytes), "fin ;; café ;; café⁻¹", "5"]);
            assert!(output.stdout.starts_with("2 1"), "{name}, {variant}: {output:?}");
        }
    }
}

#[test]
fn a_file_that_is_not_text_is_refused_at_its_line() {
    let folder = Folder::new();
    let run = |bytes: &[u8]| rpp(&["run", "-f", &folder.file("a.rpp", bytes), "Su"]);
    run(b"-- caf\xC3\xA9\n-- caf\xE9\n").fails(2, &["line 2", "mixes UTF-8"]);
    run(b"PK\x03\x04\n\n\x00\x00").fails(2, &["line 3", "not text"]);
    run(b"\xFF\xFEa\x00\n\x00b").fails(2, &["line 2", "UTF-16"]);
}

#[test]
fn imports_are_read_once_and_see_only_their_own_names() {
    let folder = Folder::new();
    folder.file("lib/base.rpp", "def up := inc\ntheorem t : 1 = 1");
    folder.file("lib/left.rpp", "import \"base.rpp\"\ndef left := up");
    let text = "def inc := Ne\nimport \"lib\\left.rpp\"\nimport \"lib/base.rpp\"\ndef main := left ;; up ;; inc";
    assert_eq!(rpp(&["run", "-f", &folder.file("a.rpp", text), "main", "2"]).success(), "-2 4");
    let missing = folder.file("b.rpp", "\nimport \"lib/bass.rpp\"\ndef b := up");
    let output = rpp(&["run", "-f", &missing, "b"]).fails(2, &["b.rpp:2:8", "`base.rpp`"]);
    assert!(!output.stderr.contains("unknown name"));
}
