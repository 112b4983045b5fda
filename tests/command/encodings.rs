//! Files as people save them give what the clean file gives.

use crate::Folder;

const FILES: [(&str, &str); 6] = [
    (
        "g.gpsg",
        "# Größe\ncategory S, N.\nstart S.\nrule S -> N N.\nword \"Bär\", \"süß\": N.\n",
    ),
    (
        "g.fcfg",
        "# Größe\n% start S\nS -> N[F=?f] N\nN -> 'Bär' | 'süß'\n",
    ),
    ("g.suite", "# Größe\n1: Bär süß\n*süß\n"),
    (
        "r.trs",
        "# Größe\nfrom a to b.\nrule a:S(?x, ?y) => b:S(?y, ?x).\nrule a:N(\"Bär\") => b:N(\"süß\").\n",
    ),
    (
        "p.toml",
        "# Größe\n[[stage]]\nname = \"ä\"\nparse = \"g.gpsg\"\n[[stage]]\nname = \"b\"\nrewrite = \"r.trs\"\n",
    ),
    ("input", "Bär Bär\nBär Bär\n"),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("BOM", format!("\u{feff}{text}").into()),
        (
            "UTF-16LE",
            utf16(
                &format!("\u{feff}{}", text.replace('\n', "\r\n")),
                u16::to_le_bytes,
            ),
        ),
        (
            "UTF-16BE",
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        ),
        ("UTF-16LE, no BOM", utf16(text, u16::to_le_bytes)),
        ("Latin-1", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        (
            "blank lines, no last newline",
            format!("\n{}", text.trim_end().replace('\n', " \n\n")).into(),
        ),
        (
            "decomposed",
            text.replace('ä', "a\u{308}")
                .replace('ü', "u\u{308}")
                .into(),
        ),
    ]
}

#[test]
fn every_kind_of_file_in_every_encoding() {
    let folder = Folder::new();
    for index in 0..variants("").len() {
        FILES
            .iter()
            .for_each(|(name, text)| folder.write(name, &variants(text)[index].1));
        let (variant, input) = &variants(FILES[5].1)[index];
        println!("{variant}");
        folder
            .run(&["test", "g.fcfg", "g.suite"])
            .prints(0, "2 passed, 0 failed\n");
        folder
            .pipe(&["run", "p.toml", "--max", "1"], input)
            .prints(0, &"b:S(b:N(\"süß\"), b:N(\"süß\"))\n".repeat(2));
    }
}

#[test]
fn windows_1252_has_curly_quotes() {
    let folder = Folder::new();
    folder.write("g.gpsg", b"category S. start S. word \x93\x9cuf\x94: S.");
    folder
        .run(&["parse", "g.gpsg", "--count", "œuf"])
        .prints(0, "1: œuf\n");
}

#[test]
fn mixed_encodings_and_binary_files_are_refused() {
    let folder = Folder::new();
    folder.write("mixed.cfg", b"S -> 'B\xc3\xa4r'\nS -> 'B\xe4r'\n");
    folder
        .run(&["parse", "mixed.cfg", "Bär"])
        .says(2, "mixed.cfg:2: this is not UTF-8");
    folder.write("binary.cfg", b"PK\x03\x04\x14\0\0\0");
    folder
        .run(&["parse", "binary.cfg", "a"])
        .says(2, "not text");
}

#[test]
fn the_content_settles_an_odd_extension() {
    let folder = Folder::new();
    FILES
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    for name in ["odd", "odd.txt", "odd.gpsg", "odd.CFG"] {
        for (_, text) in &FILES[..2] {
            folder.write(name, text);
            folder
                .run(&["parse", name, "--count", "Bär süß"])
                .prints(0, "1: Bär süß\n");
        }
        for (_, text) in &FILES[3..5] {
            folder.write(name, text);
            folder.run(&["check", name]).says(0, "");
        }
    }
}
