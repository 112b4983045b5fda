//! Suites that were saved from a spreadsheet.

use gpsg::Suite;

fn cases(name: &str, text: &str) -> Result<String, String> {
    let suite = Suite::from_text(name, text).map_err(|error| error.to_string())?;
    let cases = suite
        .cases()
        .iter()
        .map(|case| format!("{}: {}", case.expectation, case.sentence));
    Ok(cases.collect::<Vec<_>>().join(" | "))
}

#[test]
fn tables_are_read_whatever_their_separator_and_extension() {
    let right = "2: yes, she \"sleeps\" | 0: she sleep";
    for table in [
        "count~sentence\n2~\"yes, she \"\"sleeps\"\"\"\n0~she sleep\n",
        "2~\"yes, she \"\"sleeps\"\"\"\n0~she sleep\n",
        "My suite~~\n~~\n~Sentence~ Count \n~\"yes, she\n\"\"sleeps\"\"\"~2.0\n~*she sleep~0\n~~\n",
        "id~sentence~parses~note\n1~\"yes, she \"\"sleeps\"\"\"~2~fine\n# skipped~~~\n2~*she sleep~~\n",
        "\"2: yes, she \"\"sleeps\"\"\"~~\n*she sleep~~\n",
    ] {
        for separator in [",", ";", "\t"] {
            for name in ["s.csv", "s.TSV", "s.txt"] {
                let text = table.replace('~', separator);
                assert_eq!(cases(name, &text).as_deref(), Ok(right), "{name}: {text}");
            }
        }
    }
}

#[test]
fn judgements_are_not_counts() {
    for text in [
        "sentence,grammatical\na b,1\nb a,0",
        "a b;TRUE\nb a;FALSE",
        "sep=;\nFrase;Vale\na b;ja\nb a;nein",
        ",a b\n*,b a",
        "sentence\na b\n*b a",
    ] {
        assert_eq!(
            cases("s.csv", text).as_deref(),
            Ok("at least 1: a b | 0: b a"),
            "{text}"
        );
    }
}

#[test]
fn a_case_has_the_line_of_its_row() {
    let suite = Suite::from_text("s.csv", "count,sentence\r\n\r\n1,a\r\n,\r\n0,b").unwrap();
    assert_eq!(
        suite
            .cases()
            .iter()
            .map(|case| case.line)
            .collect::<Vec<_>>(),
        [3, 5]
    );
}

#[test]
fn sentences_with_separators_stay_sentences() {
    for (text, right) in [
        (
            "yes, she sleeps\nno, he sleeps",
            "at least 1: yes, she sleeps | at least 1: no, he sleeps",
        ),
        ("1: 1,2\n*1,,", "1: 1,2 | 0: 1,,"),
        (
            "x=1;\n;; a comment\ny=2;",
            "at least 1: x=1; | at least 1: y=2;",
        ),
        (
            "1:\tshe\tsleeps\n\"go\"",
            "1: she sleeps | at least 1: \"go\"",
        ),
        ("text\nsentence", "at least 1: text | at least 1: sentence"),
    ] {
        assert_eq!(cases("s.suite", text).as_deref(), Ok(right));
    }
    assert_eq!(
        cases("s.csv", "1: yes, she sleeps\n*no").unwrap(),
        "1: yes, she sleeps | 0: no"
    );
}

#[test]
fn what_is_not_clear_is_refused_with_its_cause() {
    for (text, cause) in [
        ("a b,first\nb a,second", "which column"),
        ("1,1,a b\n2,0,b a", "which column"),
        ("count,sentence\nmany,a b", "`many` is neither"),
        ("count,sentence\n1,a\n#N/A,a b", "`#N/A` is neither"),
        ("sentence,count\n#NAME?,1", "a spreadsheet's error"),
        ("count,sentence\n1,yes, she sleeps", "more cells"),
        ("count,sentence\n1,\"a b\n0,b a\n", "none closes"),
    ] {
        assert!(cases("s.csv", text).unwrap_err().contains(cause), "{text}");
    }
}
