//! What users are told when a term has no result.

use crate::{rewrite, system};

const RULES: &str = r#"rule de:s(?xs...) => en:s(?xs...).
    rule soap: de:n("Seife") => en:n("soap").
    rule doll: de:n("Puppe") => en:n("doll").
    rule eat:  de:v("essen") => en:v("eat").
    rule he:   de:pro[per=3, sex=male] => en:pro("he").
    rule you:  de:pro[per=2, num=sg] => en:pro("you").
    rule de:pp(de:p("in")) => en:pp."#;

/// The message, and the rules that its labels name.
fn reason(term: &str) -> (String, Vec<String>) {
    let reason = rewrite(&system(RULES), term).why_none().unwrap();
    (
        reason.message().into(),
        reason.labels().map(|(_, text)| text.into()).collect(),
    )
}

#[test]
fn a_word_with_no_pair_is_named_and_other_pairs_are_not() {
    for (node, word) in [("de:n", "Suppe"), ("de:p", "auf")] {
        let (message, labels) = reason(&format!(r#"de:s({node}("{word}"))"#));
        assert_eq!(
            message,
            format!(r#"no rule rewrites {node}("{word}"): "{word}" has no pair"#)
        );
        assert!(labels.is_empty(), "{labels:?}");
    }
    assert_eq!(
        reason(r#"de:n("essen")"#).1,
        ["it has one under another name"]
    );
}

#[test]
fn a_missing_feature_is_named() {
    let (message, labels) = reason("de:s(de:pro[per=3])");
    assert_eq!(
        message,
        "no rule rewrites de:pro[per=3]: de:pro lacks `sex`"
    );
    assert_eq!(labels, ["`he` wants the feature sex, which is absent"]);
}

#[test]
fn a_misspelt_level_in_a_term_gets_a_suggestion() {
    let warning = |text| {
        system(RULES)
            .term_warning(&gpsg::rewriting::Term::parse(text, &Default::default()).unwrap())
    };
    assert_eq!(
        warning("de:s(dee:n)").unwrap().helps(),
        ["did you mean `de`?"]
    );
    assert!(warning("de:s(en:n, other:n)").is_none());
}
