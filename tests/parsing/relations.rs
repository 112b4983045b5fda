//! The tuples that a sentence derives.

use gpsg::{Grammar, Parser};

/// The rule says neither which NP is a pronoun, nor that a reflexive is no subject.
const GRAMMAR: &str = r#"
    category S, V, NP. feature CAS: nom, acc. feature PRO, REFL: bool. start S.
    rule S -> V, NP[nom], NP[acc].
    lp NP[+PRO] < NP[-PRO].
    fcr NP[+REFL, nom] => [-PRO].
    word "sees": V. word "Kim": NP[-PRO, -REFL]. word "herself": NP[+PRO, +REFL].
"#;

fn facts(sentence: &str, relation: &str) -> Vec<String> {
    let grammar = Grammar::from_text("order.gpsg", GRAMMAR).unwrap();
    let text = Parser::new(&grammar).relations(sentence).unwrap();
    let lines = text
        .lines()
        .filter(|line| line.starts_with(&format!("{relation}(")));
    lines.map(String::from).collect()
}

#[test]
fn a_blocked_edge_names_its_statement() {
    let by_fcr = facts("herself Kim sees", "blocked_by_fcr");
    assert_eq!(by_fcr.len(), 1, "{by_fcr:?}");
    assert!(by_fcr[0].starts_with("blocked_by_fcr(0, 1, "), "{by_fcr:?}");
    assert!(
        by_fcr[0].ends_with(r#""NP[nom, +REFL] => [-PRO]")."#),
        "{by_fcr:?}"
    );
    assert_eq!(facts("herself Kim sees", "blocked_by_lp"), [""; 0]);
    assert_eq!(facts("herself Kim sees", "analysis").len(), 1);

    let by_lp = facts("Kim herself sees", "blocked_by_lp");
    assert_eq!(by_lp.len(), 1, "{by_lp:?}");
    assert!(by_lp[0].starts_with("blocked_by_lp(1, 2, "), "{by_lp:?}");
    assert!(
        by_lp[0].ends_with(r#""NP[+PRO] < NP[-PRO]")."#),
        "{by_lp:?}"
    );
    assert_eq!(facts("Kim herself sees", "analysis"), [""; 0]);
}

#[test]
fn an_unknown_word_is_an_error() {
    let grammar = Grammar::from_text("order.gpsg", GRAMMAR).unwrap();
    let error = Parser::new(&grammar).relations("Kim seez").unwrap_err();
    assert!(error.to_string().contains("seez"), "{error}");
}
