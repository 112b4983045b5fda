//! Which sentences are listed, in which order, and when the listing ends.

use gpsg::generation::Generator;
use gpsg::{ErrorKind, Grammar, Limits};

use crate::{first, grammar, language};

#[test]
fn constraints_that_are_decided_higher_up_hold() {
    let text = r#"
        category A, B, C, D, E. feature F: plus, minus, star. feature G: 1, 2, 3. agreement F. start A.
        rule A[G=1] -> B[G=1, +agr], C[G=2, +agr].
        rule B -> D[G=3, +agr], E[star, G=1].
        lp [minus] < [star] < [plus].
        fcr B[minus] => [G=1].
        fcr D[plus] => [G=2].
        word "d": D. word "e": E. word "cm": C[minus]. word "cp": C[plus]."#;
    assert_eq!(language(text), ["cm d e", "d e cm"]);
}

#[test]
fn nltk_features_are_obeyed() {
    let text = "S -> NP[NUM=?n] V[NUM=?n]
        NP[NUM=?n] -> 'the' N[NUM=?n]
        NP[NUM=pl] -> N[NUM=pl]
        N[NUM=sg] -> 'dog' \n N[NUM=pl] -> 'dogs' \n V[NUM=sg] -> 'barks' \n V[NUM=pl] -> 'bark'";
    assert_eq!(
        language(text),
        ["dogs bark", "the dog barks", "the dogs bark"]
    );
}

#[test]
fn a_word_in_a_rule_fills_no_other_daughter() {
    let text = r#"category S, A. start S. rule S -> ?x "!". word "a": A. fcr S => [cat=S]."#;
    assert_eq!(
        first(Generator::new(&grammar(text)).sentences(), 3),
        ["a !", "a ! !", "a ! ! !"]
    );
}

#[test]
fn a_language_that_only_features_make_finite_ends() {
    let from_above =
        "% start S \n S -> A[N=[S=[S=zero]]] \n A[N=[S=?n]] -> 'a' A[N=?n] \n A[N=zero] -> 'b'";
    assert_eq!(language(from_above), ["a a b"]);
    let from_a_sister =
        "S -> Size[N=?n] A[N=?n] \n Size[N=zero] -> 'none' \n Size[N=[S=zero]] -> 'one'
        A[N=[S=?n]] -> A[N=?n] 'a' \n A[N=zero] -> ";
    assert_eq!(language(from_a_sister), ["none", "one a"]);
    let by_agreement = r#"category S, A, B. feature F: p, q. agreement F. head F. start S.
        rule S -> A[+agr] B[+agr]. rule A[p] -> A[p] "and". word "x": A[p]. word "y": A[q]. word "z": B[q]."#;
    assert_eq!(language(by_agreement), ["y z"]);
}

#[test]
fn cycles_and_empty_rules_add_no_sentences() {
    assert_eq!(
        language("S -> S | E S E | A | \n A -> S | 'a' \n E -> E E | "),
        ["", "a"]
    );
}

#[test]
fn an_empty_language_ends() {
    assert!(language("S -> 'a' S").is_empty());
    assert!(language("S -> A[F=p] \n A[F=?f] -> A[F=?f] 'a' \n A[F=q] -> 'a'").is_empty());
}

#[test]
fn ambiguity_costs_no_more_than_the_sentences() {
    let listed = first(Generator::new(&grammar("S -> S S | 'a'")).sentences(), 40);
    assert_eq!(
        listed,
        (1..=40)
            .map(|length| vec!["a"; length].join(" "))
            .collect::<Vec<_>>()
    );
}

#[test]
fn a_gap_in_the_lengths_does_not_end_the_listing() {
    let listed = language("S -> 'x' | D \n D -> C C C \n C -> B B B \n B -> 'a' 'a' 'a'");
    assert_eq!(listed, ["x".to_owned(), ["a"; 27].join(" ")]);
}

#[test]
fn a_metarule_that_adds_daughters_goes_on_unless_nothing_can_fill_them() {
    let text = |adverb: &str| {
        format!(
            r#"category S, V, Adv. feature F: p, q. start S. rule S -> V. lp V < Adv. fcr Adv => [F=p].
            metarule adverb: S -> W, V => S -> W, V, Adv. word "go": V. word "on": Adv[{adverb}]."#
        )
    };
    let listed = first(Generator::new(&grammar(&text("p"))).sentences(), 30);
    assert_eq!(
        listed,
        (0..30)
            .map(|adverbs| format!("go{}", " on".repeat(adverbs)))
            .collect::<Vec<_>>()
    );
    assert_eq!(language(&text("q")), ["go"]);
}

#[test]
fn a_word_that_no_text_can_hold_is_in_no_sentence() {
    assert_eq!(
        language("S -> 'to' P \n P -> ' York' | 'Boston'"),
        ["to Boston"]
    );
}

#[test]
fn a_long_chain_of_rules_takes_no_stack() {
    let text: String = (0..5000)
        .map(|link| format!("A{link} -> A{}\n", link + 1))
        .collect();
    let grammar = grammar(&(text + "A5000 -> 'end'"));
    assert_eq!(first(Generator::new(&grammar).sentences(), 2), ["end"]);
    assert_eq!(first(Generator::new(&grammar).random(0), 1), ["end"]);
}

#[test]
fn a_limit_is_the_last_item() {
    let mut limits = Limits::default();
    limits.sentence_length = 2;
    let grammar = Grammar::from_text_with("test", "S -> 'a' S | 'a'", &limits).unwrap();
    let items: Vec<_> = Generator::new(&grammar)
        .sentences()
        .map(|item| item.map_err(|error| error.kind()))
        .collect();
    assert_eq!(
        items,
        [
            Ok("a".to_owned()),
            Ok("a a".to_owned()),
            Err(ErrorKind::Limit)
        ]
    );
}
