//! Inflection, and ordinary text.

use gpsg::Parser;

use crate::{brackets, check, grammar};

const GERMAN: &str = r#"
    category V. feature FORM: inf, zu, psp, third, first. feature SEP: bool. start V.
    spelling umlaut: "a" => "ä", "au" => "äu".
    spelling root: "en"$ => "".
    spelling strip: ^"an" => "".
    paradigm finite(third = root(stem)): root(stem) + "e": [first]; third + "t": [third].
    paradigm verb(particle = "", base = stem, third = root(base)):
      stem: [inf];
      particle + "ge" + base: [psp];
      finite(particle + third): [-SEP];
      finite(stem = base, third = third): [+SEP].
    stem "laufen": V[-SEP] verb(third = umlaut(root(stem))).
    stem "anfangen": V verb("an", strip(stem), third = umlaut("fang")); "anzufangen": [zu].
    stem "haben": V[-SEP] verb; "hat": [third]; "": [psp].
"#;

#[test]
fn paradigms_give_every_form_and_no_other() {
    let german = grammar(GERMAN);
    check(
        &german,
        "1: läuft\n1: gelaufen\n1: laufe\n1: angefangen\n1: anzufangen\n1: anfängt\n1: hat\n1: habe",
    );
    check(
        &german,
        "0: lauft\n0: laüft\n0: habt\n0: gehaben\n0: änfangt",
    );
    assert_eq!(brackets(&german, "fängt"), ["(V[third,+SEP] fängt)"]);
    let tree = Parser::new(&german)
        .parse("fängt")
        .unwrap()
        .trees()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(tree.root().stem(), Some("anfangen"));
}

#[test]
fn decomposed_letters_are_the_composed_ones() {
    check(&grammar(GERMAN), "1: la\u{308}uft");
    check(&grammar(&GERMAN.replace('ä', "a\u{308}")), "1: läuft");
}

const TEXT: &str = r#"
    category Top, S, NP, Rel, D, N, V, P, Pro. start Top.
    rule Top -> S ".". rule Top -> V NP "?".
    rule S -> NP V (P) (NP). rule NP -> D N (Rel). rule NP -> Pro. rule Rel -> "," "who" V (NP) ",".
    word "a": D. word "a", "Dr.": Pro. word "dog", "owl", "ewe": N. word "saw": V. word "in": P.
    text capital. text attach ",", ".", "?". text final ".", "?". text absorb ",".
    contraction "ina": "in" P, "a" D.
    variant "an" of "a" before "o", "e" except "ew".
"#;

#[test]
fn capitals_marks_and_contractions() {
    check(
        &grammar(TEXT),
        "1: A dog saw.\n1: a dog saw .\n1: A dog saw\n1: Saw a dog\n0: A dog saw?\n0: A Dog saw.\n1: Dr. saw Dr..",
    );
    check(
        &grammar(TEXT),
        "1: A dog saw ina dog.\n1: A dog saw in a.\n0: A dog saw ina.",
    );
}

#[test]
fn a_comma_is_absorbed_by_the_next_mark() {
    let suite = "1: A dog, who saw, saw.\n0: A dog, who saw saw.\n0: A dog who saw, saw.\n1: A dog saw a dog, who saw.
        1: A dog, who saw a dog, who saw a dog, who saw, saw a dog, who saw a dog, who saw\n0: A dog, saw.";
    check(&grammar(TEXT), suite);
}

#[test]
fn a_variant_depends_on_the_next_word() {
    check(
        &grammar(TEXT),
        "1: An owl saw a ewe.\n0: A owl saw.\n0: An dog saw.\n0: An ewe saw.",
    );
    let forest = Parser::new(&grammar(TEXT)).parse("A owl saw.").unwrap();
    assert_eq!(forest.diagnostics()[0].message(), "`A` must be `an` here");
}

#[test]
fn an_unknown_word_gets_a_hint() {
    let plain = grammar("S -> 'dog' | 'Kim'");
    for (word, hint) in [
        ("Dog", "only in case"),
        ("kim", "`Kim`"),
        ("dog.", "punctuation"),
        ("dgo", "did you mean `dog`?"),
    ] {
        let forest = Parser::new(&plain).parse(word).unwrap();
        assert_eq!(forest.unknown_words().collect::<Vec<_>>(), [word]);
        assert!(
            forest.count().is_zero() && forest.diagnostics()[0].to_string().contains(hint),
            "{word}"
        );
    }
    assert_eq!(
        Parser::new(&plain)
            .ignore_case(true)
            .parse("KIM")
            .unwrap()
            .count()
            .to_u64(),
        Some(1)
    );
}
