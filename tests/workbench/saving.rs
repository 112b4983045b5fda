//! What a save changes, and when it is refused.

use std::fs;

use serde_json::json;

use crate::{Served, assert_refused};

const RULE: &str = "rule given:N(\"dog\")\n  => plural:N(\"Bär\").";

fn encodings() -> [fn(&str) -> Vec<u8>; 5] {
    [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().filter_map(|c| u8::try_from(c).ok()).collect(),
    ]
}

#[test]
fn a_save_changes_that_rule_alone_and_keeps_encoding_and_line_ends() {
    let served = Served::new(&["program.toml"], &[]);
    let before =
        "# Größe, Wörter, für: decomposed a\u{308}, zero\u{200b} width\nfrom given to plural.  ";
    let after = "\u{200b} # schön\n\trule given:?c(?x...) => plural:?c(?x...).";
    for encode in encodings() {
        for line_end in ["\n", "\r\n", "\r"] {
            let file = |rule: &str, last: &str| {
                encode(&format!("{before}{rule}{after}{last}").replace('\n', line_end))
            };
            fs::write(
                served.path("plural.trs"),
                file("rule given:V(?x) => # old\n plural:V(?x).", ""),
            )
            .unwrap();
            served.ask("save", &served.draft(Some(0), RULE));
            assert_eq!(fs::read(served.path("plural.trs")).unwrap(), file(RULE, ""));
            served.ask("save", &served.draft(None, "rule given:V => plural:V."));
            assert_eq!(
                fs::read(served.path("plural.trs")).unwrap(),
                file(RULE, "\nrule given:V => plural:V.\n")
            );
        }
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_refused() {
    let file = b"# Gr\xf6\xdfe f\xfcr W\xf6rter\nfrom given to plural.\n";
    let served = Served::new(&["program.toml"], &[("plural.trs", file)]);
    assert_refused(
        served.post(
            "save",
            &served.draft(None, "rule given:N => plural:N(\"犬\")."),
        ),
        422,
        "has no `犬`",
    );
    assert_eq!(fs::read(served.path("plural.trs")).unwrap(), file);
}

#[test]
fn a_save_is_refused_if_the_file_has_changed_meanwhile() {
    for addition in ["# a remark\n", "rule with an error"] {
        let served = Served::new(&["program.toml"], &[]);
        let draft = served.draft(Some(0), RULE);
        served.append("plural.trs", addition);
        let changed = served.read("plural.trs");
        assert_refused(served.post("save", &draft), 409, "changed meanwhile");
        assert_eq!(served.read("plural.trs"), changed);
    }
}

#[test]
fn only_one_sound_rule_is_saved() {
    let served = Served::new(
        &["program.toml"],
        &[("other.trs", b"rule given:X => plural:X.")],
    );
    let before = served.read("plural.trs");
    for (text, cause) in [
        ("rule given:N => given:N.", "may not terminate"),
        ("rule given:N => plural:N", "expected"),
        ("", "one rule"),
        ("include \"other.trs\".", "one rule"),
        (
            "rule given:N => plural:N. include \"other.trs\".",
            "one rule",
        ),
        (
            "rule given:N => plural:N. # this would hide the rest of the line",
            "one rule",
        ),
    ] {
        assert_refused(
            served.post("save", &served.draft(Some(0), text)),
            422,
            cause,
        );
    }
    let mut draft = served.draft(None, RULE);
    draft["start"] = json!(1);
    assert_refused(served.post("save", &draft), 404, "No rule starts there");
    assert_eq!(served.read("plural.trs"), before);
}

#[test]
fn only_the_users_systems_in_the_program_are_written() {
    let program = b"[[stage]]\nname = 'a'\nrewrite = 'schwimmen'\n[add]\na = 'own.trs'";
    let served = Served::new(&["p.toml"], &[("p.toml", program), ("own.trs", b"")]);
    assert_eq!(served.ask("rules", &json!({})).as_array().unwrap().len(), 1);
    let mut draft = served.draft(None, "rule de:np(\"Eis\") => en:np[anim=-](\"ice\").");
    for name in [
        "plural.trs",
        "p.toml",
        "../own.trs",
        "<bundled>/programs/examples/schwimmen.trs",
    ] {
        draft["file"] = json!(name);
        assert_refused(
            served.post("save", &draft),
            403,
            "none of your rewrite systems",
        );
    }
    draft["file"] = json!("own.trs");
    served.ask("save", &draft);
    assert!(served.results("de:np(\"Eis\")").contains("1 result"));
}

#[test]
fn a_file_is_found_however_the_program_is_named() {
    let served = Served::new(&["./program.toml"], &[]);
    served.ask("save", &served.draft(None, RULE));
    assert!(served.read("plural.trs").contains(RULE));
}

#[test]
fn a_bundled_suite_gets_no_snapshot() {
    let served = Served::new(&["tiny"], &[]);
    assert_refused(
        served.post("accept", &served.suite()["seen"]),
        403,
        "bundled",
    );
}

#[test]
#[cfg(unix)]
fn a_save_is_atomic_and_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let served = Served::new(&["program.toml"], &[]);
    let (link, target) = (served.path("plural.trs"), served.path("target.trs"));
    fs::rename(&link, &target).unwrap();
    symlink(&target, &link).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    let (before, open) = (served.read("plural.trs"), fs::File::open(&target).unwrap());
    served.ask("save", &served.draft(None, RULE));
    // Whoever was reading the file still has all of the old one.
    assert_eq!(std::io::read_to_string(open).unwrap(), before);
    assert!(link.is_symlink() && served.read("target.trs").contains(RULE));
    assert_eq!(
        target.metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );

    fs::set_permissions(&target, fs::Permissions::from_mode(0o440)).unwrap();
    assert_refused(
        served.post("save", &served.draft(Some(0), RULE)),
        422,
        "read-only",
    );
}
