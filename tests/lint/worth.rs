//! A warning is worth acting on, and what is worth it gets one.

use gpsg::Grammar;

use super::assert_sound;

fn only_warning(name: &str, text: &str) -> String {
    let warnings = Grammar::from_text(name, text).unwrap().warnings().unwrap();
    assert_eq!(warnings.len(), 1, "{text}: {warnings:#?}");
    warnings[0].to_string()
}

const WORDS: &str = "NP[NUM=sg] -> 'it'\nVP[NUM=sg, TENSE=pres] -> 'rains'";

#[test]
fn a_variable_that_nothing_could_share_does_no_harm() {
    for rule in [
        "S -> NP[NUM=?n] VP[NUM=?n, TENSE=?t]",
        "S -> NP VP\nNP[NUM=?n] -> 'sheep' | 'fish'",
        "% start S\nS[SEM=('key=' + ?v + ' end', \"?w\")] -> NP[NUM=?v] VP",
    ] {
        assert_sound("g.fcfg", &format!("{rule}\n{WORDS}"));
    }
}

#[test]
fn a_variable_that_was_to_be_shared_is_named_once() {
    let said = |rule: &str| only_warning("g.fcfg", &format!("% start S\n{rule}\n{WORDS}"));
    assert!(said("S -> NP[NUM=?p] VP | VP NP[NUM=?p]").contains("the variable `?p` is"));
    assert!(said("S[NUM=?n] -> NP[NUM=?n] VP[NUM=?x]").contains("did you mean `?n`?"));
    assert!(
        said("S[SEM=<?vp(?subj)>] -> NP[SEM=?sbj] VP[SEM=?vp]").contains("did you mean `?subj`?")
    );
    let tense = said("S[TENSE=?t] -> NP[NUM=?n] VP[NUM=?n]");
    assert!(
        tense.contains("`?t`") && !tense.contains("did you mean"),
        "{tense}"
    );
}

fn with_values(rare: &str, usual: &str) -> String {
    format!("S -> A\nA[F={usual}] -> 'x'\nA[F={usual}] -> 'y'\nA[F={rare}] -> 'cat'")
}

#[test]
fn names_that_are_alike_by_design_are_no_typos() {
    for (rare, usual) in [
        ("past", "part"),
        ("dat", "det"),
        ("itrans", "trans"),
        ("objb", "obja"),
        ("cat", "cart"),
        ("bed", "bad"),
        ("subj", "sub"),
        ("in", "on"),
        ("sg3", "sg1"),
    ] {
        assert_sound("g.fcfg", &with_values(rare, usual));
    }
}

#[test]
fn a_feature_that_is_named_after_a_word_is_no_typo() {
    assert_sound("g.fcfg", "S -> P[+top]\nS -> P[-top] P\nP[+to] -> 'to'");
}

#[test]
fn slips_are_found() {
    for (rare, usual) in [
        ("gs", "sg"),
        ("Sg", "sg"),
        ("plr", "plur"),
        ("ac", "acc"),
        ("prez", "pres"),
        ("vehicel", "vehicle"),
        ("liqid", "liquid"),
    ] {
        let said = only_warning("g.fcfg", &with_values(rare, usual));
        assert!(said.contains(&format!("did you mean `{usual}`?")), "{said}");
    }
}

#[test]
fn a_production_given_twice() {
    for text in [
        "S -> 'a' | 'b' | 'a'",
        "S -> A A\nA -> 'a'\nS -> A A",
        "S -> A[F=?x] A[F=?x]\nS -> A[F=?y] A[F=?y]\nA -> 'a'",
    ] {
        assert!(only_warning("g.cfg", text).contains("is given twice"));
    }
}

#[test]
fn a_rule_given_twice() {
    let start = "category S, A, B. start S. word \"a\": A. word \"b\": B. rule S -> A, (B).";
    assert!(only_warning("g.gpsg", &format!("{start} rule S -> B, A.")).contains("is given twice"));
    assert_sound("g.gpsg", &format!("{start} rule S -> (A), B."));
}

#[test]
fn a_cell_that_no_stem_can_use() {
    let start = "category N, V. feature NUM: sg, pl. start N. paradigm spare: stem: V.";
    for (words, cell) in [
        (
            r#"paradigm p: stem: [sg]; stem + "s": V[pl]. stem "dog": N p."#,
            "V[pl]",
        ),
        (
            r#"paradigm p: stem: [sg]. paradigm q: p; p: [pl]. stem "dog": N q."#,
            "[pl]",
        ),
        (
            r#"paradigm p: stem. paradigm q: stem; p: V. stem "dog": N q."#,
            "V",
        ),
        (
            r#"paradigm p: stem. stem "milk": N[sg] p; "milks": [pl]."#,
            "[pl]",
        ),
    ] {
        let warnings = Grammar::from_text("g.gpsg", &format!("{start} {words}"))
            .unwrap()
            .warnings()
            .unwrap();
        let found: Vec<_> = warnings
            .iter()
            .map(|it| (it.message(), it.place().unwrap().text()))
            .collect();
        assert_eq!(found, [("no stem can use this cell", cell)]);
    }
    let shared =
        r#"paradigm p: stem: [sg]; stem + "s": [pl]. stem "milk": N[sg] p. stem "oat": N[pl] p."#;
    assert_sound("g.gpsg", &format!("{start} {shared}"));
}

#[test]
fn an_empty_word_gets_one_warning() {
    assert!(only_warning("g.cfg", "S -> 'a' B\nB -> 'b' | ''").contains("an empty word"));
}

#[test]
fn features_apart_from_their_name() {
    let said = only_warning("g.fcfg", "S -> V [SUB=tr]\nV -> 'sees'");
    assert!(
        said.contains("is two daughters") && said.contains("`V[SUB=tr]`"),
        "{said}"
    );
    let words = "category S, V. feature SUB: tr, intr. start S. word \"sees\": V[tr].";
    assert!(only_warning("g.gpsg", &format!("{words} rule S -> V [tr] (V).")).contains("`V[tr]`"));
    assert_sound(
        "g.gpsg",
        &format!("{words} rule S -> V[] [tr]. rule S -> V, [tr], (V [tr])."),
    );
    assert_sound("g.fcfg", "S -> V[] [SUB=tr] | 'to' [SUB=tr]\nV -> 'sees'");
}

#[test]
fn the_last_of_very_many_warnings_has_its_line() {
    let text: String = (0..5000)
        .map(|n| format!("S -> Used{n}\nUsed{n} -> 'w'\nSpare{n} -> S S\n"))
        .collect();
    let warnings = Grammar::from_text("g.cfg", &text)
        .unwrap()
        .warnings()
        .unwrap();
    assert_eq!(
        (warnings.len(), warnings[4999].line()),
        (5000, Some(15_000))
    );
    assert!(
        warnings[4999]
            .to_string()
            .contains("15000 | Spare4999 -> S S")
    );
}
