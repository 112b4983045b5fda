//! Words of several words, typography, clitics, contractions, capitals and scripts without spaces.

use gpsg::generation::Generator;
use gpsg::{ErrorKind, Grammar, Limits, Parser};

use crate::{check, error, grammar, language, message, realise};

#[test]
fn a_word_can_be_several_words_in_both_notations() {
    let nltk = Grammar::from_text(
        "g.cfg",
        "S -> NP 'sleeps' | NP 'gets up' \n NP -> 'New York' | 'York'",
    )
    .unwrap();
    check(
        &nltk,
        "1: New York sleeps\n1: New   York gets up\n1: York gets up\n0: New sleeps\n0: York gets",
    );
    assert_eq!(
        language(&nltk),
        [
            "New York gets up",
            "New York sleeps",
            "York gets up",
            "York sleeps"
        ]
    );
    assert_eq!(message(&nltk, "New York snores"), "unknown word `snores`");

    let own = grammar(
        r#"
        category S, N, A. feature NUM: sg, pl. feature DEG: plain, more. start S.
        rule S -> (A) N "." . rule S -> N N ".". text capital. text attach ".". text final ".".
        paradigm noun: stem: [sg]; stem + "s": [pl].
        paradigm adjective: stem: [plain]; "more " + stem: [more].
        stem "ice cream", "ice", "cream", "St. John": N noun. stem "tasty": A adjective."#,
    );
    check(
        &own,
        "2: Ice creams.\n1: More tasty ice.\n1: Tasty St. Johns.\n0: More ice.",
    );
    assert_eq!(
        realise(&own, "N", r#"x:N[NUM=pl]("ice cream")"#),
        ["Ice creams"]
    );
}

const ENGLISH: &str = r#"
    category Top, S, NP, N, V, A, D. feature POSS: bool. start Top.
    rule Top -> S ".". rule Top -> S "." S "...". rule Top -> "\"" S "\"" ".".
    rule S -> NP V A. rule S -> NP V "(" A ")". rule NP -> D N[-POSS]. rule NP -> D N[+POSS] N[-POSS].
    rule NP -> D "(" A ")" N[-POSS].
    paradigm noun: stem: [-POSS]; stem + "'s": [+POSS].
    stem "dog", "owner": N noun. word "a": D. word "I": NP. word "is", "'s", "'m", "isn't": V. word "old": A.
    text capital after ".". text attach ".", "...", ")", "\"". text open "(", "\"". text enclitic "'s", "'m".
    variant "an" of "a" before "o".
"#;

#[test]
fn a_clitic_comes_off_even_where_the_whole_is_a_word() {
    check(
        &grammar(ENGLISH),
        "1: I'm old.\n1: I 'm old.\n1: A dog's old.\n1: A dog's owner's old.\n0: A dog's.",
    );
    assert_eq!(
        message(&grammar(ENGLISH), "A cat's old."),
        "unknown word `cat`"
    );
    assert_eq!(
        realise(
            &grammar(ENGLISH),
            "S",
            r#"x:S(x:NP("I"), x:V("'m"), x:A("old"))"#
        ),
        ["I'm (old)", "I'm old"]
    );
}

#[test]
fn typographic_marks_are_the_plain_ones() {
    check(
        &grammar(ENGLISH),
        "1: I’m old.\n1: A dog’s owner isn’t old.\n1: “I’m old”.\n1: I'm old. A dog is old…",
    );
    let curly = Grammar::from_text(
        "g.cfg",
        "S -> A | B \n A -> \"o’clock\" | \"it’s\" \n B -> \"it's\"",
    )
    .unwrap();
    check(&curly, "1: o'clock\n1: it's\n1: it’s");
}

#[test]
fn opening_marks_lean_on_the_next_word_and_leave_it_its_capital_and_its_variant() {
    let english = grammar(ENGLISH);
    check(
        &english,
        "1: \"A dog is (old)\".\n1: An (old) dog is old.\n0: A (old) dog is old.\n0: I'm Old.",
    );
    let sentences = realise(
        &english,
        "Top",
        r#"x:Top(x:S(x:NP(x:D("a"), x:A("old"), x:N[POSS=-]("dog")), x:V("is"), x:A("old")))"#,
    );
    assert!(
        sentences.contains(&"\"An (old) dog is (old)\".".to_owned()),
        "{sentences:?}"
    );
}

#[test]
fn a_capital_follows_a_mark_and_not_an_abbreviation() {
    let short = r#"category S. start S. rule S -> "a" "etc." "b" "." "c". text attach ".".
        text capital after "."."#;
    assert_eq!(language(&grammar(short)), ["A etc. b. C"]);
}

const FRENCH: &str = r#"
    category PP, P, Det, N. start PP. rule PP -> P Det N.
    word "à": P. word "le": Det. word "homme", "chat": N.
"#;

#[test]
fn a_contraction_obeys_variants() {
    let french = grammar(&format!(
        r#"{FRENCH} contraction preferred "au": "à" P, "le" Det. variant "l'" of "le" before "h"."#
    ));
    check(
        &french,
        "1: au chat\n1: à le chat\n0: au homme\n1: à l' homme",
    );
    assert_eq!(language(&french), ["au chat", "à le chat", "à l' homme"]);
    assert_eq!(message(&french, "au homme"), "`au` must be `à l'` here");
}

#[test]
fn an_obligatory_contraction_leaves_no_choice() {
    let french = grammar(&format!(
        r#"{FRENCH} contraction obligatory "au": "à" P, "le" Det. elision "l'" of "le" before "h"."#
    ));
    check(
        &french,
        "1: au chat\n0: à le chat\n1: à l'homme\n0: à l'chat\n0: à le homme",
    );
    assert_eq!(language(&french), ["au chat", "à l'homme"]);
    assert_eq!(message(&french, "à le chat"), "`à le` must be `au` here");
    assert_eq!(message(&french, "à l'chat"), "`l'` must be `le` here");
}

#[test]
fn a_contraction_can_end_in_an_elided_word() {
    let italian = grammar(
        r#"
        category PP, P, Det, N. start PP. rule PP -> P Det N. word "di": P. word "lo": Det. word "uomo", "zio": N.
        elision "l'" of "lo" before "u". text proclitic "dell'".
        contraction obligatory "dello": "di", "lo". contraction obligatory "dell'": "di", "l'"."#,
    );
    check(
        &italian,
        "1: dell'uomo\n1: dello zio\n0: di l'uomo\n0: dello uomo\n0: dell'zio",
    );
    assert_eq!(language(&italian), ["dell'uomo", "dello zio"]);
}

#[test]
fn capitals_can_pair_otherwise() {
    let turkish =
        grammar(r#"category N. start N. word "ilk", "ılık": N. text capital "iİ", "ıI"."#);
    assert_eq!(language(&turkish), ["İlk", "Ilık"]);
    check(&turkish, "1: İlk\n1: Ilık\n0: Ilk\n0: İlık");
    let mut parser = Parser::new(&turkish).ignore_case(true);
    let counts = ["ILIK", "İLK", "ILK"].map(|word| parser.parse(word).unwrap().count().to_string());
    assert_eq!(counts, ["1", "1", "0"]);
    assert!(
        error(r#"category N. start N. text capital "i"."#)
            .contains("a small letter and its capital")
    );
}

const RUNS: &str =
    r#"category S, W. start S. rule S -> W. rule S -> S W. word "a", "aa": W. text unspaced."#;

#[test]
fn every_segmentation_enters_the_chart() {
    // The Fibonacci numbers. A space is the end of a word.
    check(&grammar(RUNS), "1: a\n2: aa\n89: aaaaaaaaaa\n4: aa aa");
    let count = Parser::new(&grammar(RUNS))
        .parse(&"a".repeat(90))
        .unwrap()
        .count()
        .to_u64();
    assert_eq!(count, Some(4_660_046_610_375_530_309));
    let runs = grammar(RUNS);
    let short: Result<Vec<_>, _> = Generator::new(&runs).max_words(2).sentences().collect();
    assert_eq!(short.unwrap(), ["a", "aa", "aaa", "aaaa"]);
    assert_eq!(message(&grammar(RUNS), "aaxyzaa"), "unknown word `xyz`");
}

#[test]
fn too_many_segmentations_are_a_limit() {
    let mut limits = Limits::default();
    limits.chart_size = 20_000;
    let digits =
        Grammar::from_text_with("g.gpsg", &format!(r#"{RUNS} pattern "\d+": W."#), &limits)
            .unwrap();
    let error = Parser::new(&digits).parse(&"7".repeat(3000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(
        error
            .to_string()
            .contains("cut into words in too many ways: the chart-size limit")
    );
}

#[test]
fn explain_mends_text_as_it_is_written() {
    for (name, sentence, mended) in [
        ("french", "L'homme voient le chat.", "L'homme voit le chat."),
        ("turkish", "Ben evde uyuyorsun.", "Ben evde uyuyorum."),
        ("japanese", "寝る猫が", "猫が寝る"),
    ] {
        let report = Grammar::bundled(name)
            .unwrap()
            .explain(sentence)
            .unwrap()
            .render(false);
        assert!(report.contains(mended), "{report}");
    }
}
