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

fn encoded(text: &str, encoding: &str) -> Vec<u8> {
    let encoding = encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap();
    let (bytes, _, has_lost) = encoding.encode(text);
    assert!(!has_lost, "{text}");
    bytes.into_owned()
}

fn grammar_of(sentence: &str) -> String {
    format!("S -> '{}'\n", sentence.replace(' ', "' '"))
}

#[test]
fn a_legacy_encoding_is_detected_and_named() {
    let folder = Folder::new();
    for (encoding, sentence) in [
        ("windows-1251", "собака видит кошку"),
        ("KOI8-U", "собака видит кошку"),
        ("windows-1250", "žlutý kůň přeskočil řeku"),
        ("windows-1254", "küçük kız dağda yaşıyor"),
        ("windows-1253", "Άννα βλέπει τη γάτα"),
        ("Shift_JIS", "猫 が 魚 を 食べる 表示"),
        ("GBK", "我们 喜欢 喝 水 和 吃 米饭"),
        ("EUC-KR", "고양이가 물을 마신다"),
        ("windows-1252", "à"),
        ("windows-1252", "où è"),
        ("windows-1252", "på ø"),
        ("windows-1252", "¿ niño ?"),
        ("windows-1252", "Größe café não"),
    ] {
        folder.write("g.cfg", encoded(&grammar_of(sentence), encoding));
        let output = folder
            .run(&["generate", "g.cfg"])
            .prints(0, &format!("{sentence}\n"));
        output.says(0, &format!("its encoding is guessed: {encoding}"));
    }
}

#[test]
fn a_guess_that_no_word_depends_on_is_not_mentioned() {
    let folder = Folder::new();
    folder.write("g.cfg", encoded("# собака\nS -> 'dog' # кошка\n", "cp1251"));
    assert_eq!(
        folder.run(&["generate", "g.cfg"]).prints(0, "dog\n").err,
        ""
    );
}

#[test]
fn a_named_encoding_is_taken_without_a_word() {
    let folder = Folder::new();
    for (name, label, word) in [
        ("cp1250", "cp1250", "čaj"),
        ("cp932", "sjis", "表"),
        ("GBK", "gbk", "水"),
        ("euc_kr", "euc-kr", "물"),
    ] {
        folder.write("g.cfg", encoded(&grammar_of(word), label));
        // A terminal gives UTF-8 all the same.
        let input = [encoded(word, label), format!("\n{word}").into()].concat();
        let output = folder.pipe(&["parse", "g.cfg", "--count", "--encoding", name], input);
        assert_eq!(output.prints(0, &format!("1: {word}\n").repeat(2)).err, "");
    }
    folder
        .run(&["generate", "g.cfg", "--encoding", "utf-8"])
        .says(2, "g.cfg:1: these bytes are not valid UTF-8");
    folder
        .run(&["generate", "g.cfg", "--encoding", "klingon"])
        .says(2, "unknown encoding");
}

#[test]
fn a_short_line_of_input_is_read_as_the_grammar_is() {
    let folder = Folder::new();
    folder.write(
        "g.cfg",
        encoded("S -> 'я' | 'собака' | 'кошка' | 'видит'", "cp1251"),
    );
    folder
        .pipe(&["parse", "g.cfg", "--count"], encoded("я\n", "cp1251"))
        .prints(0, "1: я\n")
        .says(0, "standard input is not UTF-8");
}
