//! Lexicons in CSV, TSV and UniMorph's columns.

use gpsg::files::Memory;
use gpsg::{Error, Grammar, Loader};

use crate::{check, grammar, language, realise, stems};

const DECLARATIONS: &str = r#"
    category N, V. feature NUM: sg, pl. feature GEN: masc, fem. start [].
    paradigm noun(plural = stem + "e", genitive = ""): stem: [sg]; plural: [pl]; genitive: [sg].
    suffixes weak: "": [sg]; "en": [pl].
"#;

fn load(statement: &str, table: &str) -> Result<Grammar, Error> {
    let files = Memory::new().with("g.gpsg", format!("{DECLARATIONS}{statement}"));
    Loader::new(files.with("t.csv", table)).grammar("g.gpsg")
}

const NOUNS: &str = r#"
    table "t.csv" stem lemma: N noun(plural-form, genitive);
      gender "m": [masc]; "f": [fem]; "?": skip;
      class "weak": [] weak; other: [].
"#;

#[test]
fn columns_give_stems_arguments_features_and_paradigms() {
    let rows = "Lemma,Gender,Plural form,Genitive,Class\nHund,m,,Hundes,\n\"Maus\",f,Mäuse,,x\nBär,m,,,weak\nDings,?,,,\nTag,m,,Tages\n";
    for table in [
        rows.to_owned(),
        rows.replace(',', ";"),
        rows.replace(',', "\t"),
    ] {
        let nouns = load(NOUNS, &table).unwrap();
        let words = [
            "Bär", "Bären", "Hund", "Hunde", "Hundes", "Maus", "Mäuse", "Tag", "Tage", "Tages",
        ];
        assert_eq!(language(&nouns), words);
        assert_eq!(
            language(&grammar(&nouns.expand(2).unwrap().to_string())),
            words
        );
        assert_eq!(
            realise(&nouns, "N", r#"x:N[NUM=pl, GEN=fem]("Maus")"#),
            ["Mäuse"]
        );
        assert_eq!(stems(&nouns, "Tages"), ["Tag"]);
    }
}

#[test]
fn unimorph_rows_are_entries() {
    let statement =
        r#"table "t.csv" unimorph; "N": N; "SG": [sg]; "PL": [pl]; "NOM", "ACC": []; "V": skip."#;
    let table =
        "dog\tdogs\tN;PL;NOM\ndog\tdogs\tN;PL;ACC\n\nhot dog\thot dog\tN;SG\ngo\twent\tV;PST\n";
    let nouns = load(statement, table).unwrap();
    check(&nouns, "1: dogs\n1: hot dog\n0: dog\n0: went");
    assert_eq!(realise(&nouns, "N", r#"x:N[NUM=pl]("dog")"#), ["dogs"]);
}

#[test]
fn a_table_without_a_header_is_given_its_titles() {
    let words = load(
        r#"table "t.csv" columns _, word: N."#,
        "1,cat,more,cells\n2,dog\n",
    )
    .unwrap();
    assert_eq!(language(&words), ["cat", "dog"]);
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    let table = "lemma,gender,plural form,genitive,class\nHund,m\nKatze,w\n\n,m\nMaus,\nA,m,,,,x\nB,m;f\n\"C,m\nD,m\n";
    let error = load(NOUNS, table).unwrap_err();
    let faults: Vec<_> = error
        .diagnostics()
        .iter()
        .map(|it| (it.file().unwrap(), it.line().unwrap(), it.message()))
        .collect();
    assert_eq!(
        faults,
        [
            ("t.csv", 3, "`w` in the column `gender` has no meaning"),
            ("t.csv", 5, "this row has no `lemma`"),
            ("t.csv", 6, "this row has no `gender`"),
            ("t.csv", 7, "this row has more cells than the header"),
            ("t.csv", 8, "the features of this row clash"),
            ("t.csv", 9, "a quote opens a cell here, and none closes it"),
        ]
    );
}

#[test]
fn a_bad_statement_names_its_cause() {
    for (statement, cause) in [
        (r#"table "none.csv": N."#, "none.csv"),
        (r#"table "t.csv": N."#, "no column `stem` or `word`"),
        (r#"table "t.csv" stem lema: N."#, "did you mean `lemma`?"),
        (
            r#"table "t.csv" stem lemma."#,
            "nothing says which categories",
        ),
        (
            r#"table "t.csv" stem lemma: N noun(plural)."#,
            "unknown parameter, spelling or paradigm `plural`",
        ),
        (
            r#"table "t.csv" stem lemma; lemma "a": N; "a": V."#,
            "`a` is given two meanings",
        ),
    ] {
        let error = load(statement, "lemma\na\n").unwrap_err().to_string();
        assert!(
            error.contains(cause) && error.contains("g.gpsg:"),
            "{error}"
        );
    }
}
