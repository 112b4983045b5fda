//! From terms to sentences.

use gpsg::generation::Generator;
use gpsg::{ErrorKind, Grammar, Limits};

use crate::{grammar, realise, snapshot, term};

const GERMAN: &str = r#"
category Top, S, V, NP, N, Det, Adv.
feature CAS: nom, acc, dat. feature NUM: sg, pl. feature PAS, NEW: bool. feature SLASH: category.
alias Object = NP[acc].
head NUM, CAS. agreement NUM, CAS. foot SLASH. start Top.
text capital. text attach ".". text final ".".
rule Top -> S ".".
rule fronting: Top -> ?x @ NP S/?x ".".
rule clause: S[-PAS] -> V[-PAS, +head, agr=subject], NP[nom, agr=subject], NP[acc].
rule NP -> Det[+agr], N[+head, +agr].
metarule passive: S[-PAS] -> V, NP[nom], NP[acc] => S[+PAS] -> V[+PAS], NP[nom].
metarule slash: S[-PAS] -> W, ?x @ NP[acc] => S/?x -> W.
metarule adverb: S -> W, V => S -> W, V, Adv.
lp V < NP. lp V < Adv. lp Det < N. lp NP[-NEW] < NP[+NEW].
stem "sehen": V[~CAS]; "sieht": [sg, -PAS]; "sehen": [pl, -PAS]; "gesehen": [+PAS].
stem "der": Det; "der": [nom, sg]; "den": [acc, sg]; "die": [nom|acc, pl].
stem "Hund": N; "Hund": [sg]; "Hunde": [pl].
word "Maria", "Hans": NP[sg].
word "oft", "heute": Adv.
"#;

/// The term of a clause, with `V` standing for the verb.
fn clause(features: &str, children: &str) -> String {
    format!(
        "de:Top(de:S{features}({}))",
        children.replace('V', r#"de:V("sehen")"#)
    )
}

fn sentences(term: &str) -> Vec<String> {
    realise(&grammar(GERMAN), term).sentences
}

#[test]
fn forms_are_chosen_and_the_order_of_the_term_comes_first() {
    let dogs = |features: &str| format!(r#"de:NP[{features}](de:N("Hund"), de:Det)"#);
    let (subject, object) = (dogs("CAS=nom, NUM=pl"), dogs("NUM=sg"));
    let orders = ["Sehen die Hunde den Hund.", "Sehen den Hund die Hunde."];
    assert_eq!(
        sentences(&clause("", &format!("{subject}, {object}, V"))),
        orders
    );
    assert_eq!(
        sentences(&clause("", &format!("V, {object}, {subject}"))),
        [orders[1], orders[0]]
    );
}

#[test]
fn a_value_that_only_the_term_gives_decides_the_order() {
    let children = r#"V, de:NP[NEW=+]("Hans"), de:Object[NEW=-]("Maria")"#;
    assert_eq!(sentences(&clause("", children)), ["Sieht Maria Hans."]);
}

#[test]
fn rules_and_metarules_can_be_asked_for() {
    let children = r#"V, de:NP("Hans")"#;
    assert_eq!(
        sentences(&clause("[passive=+, rule=clause, cost=2]", children)),
        ["Gesehen Hans."]
    );
    assert!(sentences(&clause("[passive=-]", children)).is_empty());
    assert!(sentences(&clause("[rule=fronting]", children)).is_empty());
}

#[test]
fn flattened_features_reach_into_a_gap() {
    let fronted = |gap: &str| {
        format!(r#"de:Top(de:NP("Maria"), de:S[{gap}](de:V[PAS=-]("sehen"), de:NP("Hans")))"#)
    };
    assert_eq!(
        sentences(&fronted("SLASH=NP, SLASH_CAS=acc, SLASH_NUM=sg")),
        ["Maria sieht Hans."]
    );
    assert!(sentences(&fronted("SLASH=NP, SLASH_NUM=pl")).is_empty());
}

#[test]
fn features_are_asked_of_the_final_tree() {
    // The HFC gives the head its mother's value. It would have spared a value that the word had
    // from the start.
    let grammar = grammar(
        r#"category A, B. feature F: p, q. head F. start A. rule A[p] -> B[+head]. word "b": B."#,
    );
    assert_eq!(realise(&grammar, r#"x:A(x:B[F=p]("b"))"#).sentences, ["b"]);
    assert!(
        realise(&grammar, r#"x:A(x:B[F=q]("b"))"#)
            .sentences
            .is_empty()
    );
}

#[test]
fn equal_children_are_not_permuted() {
    let adverbs = vec![r#"de:Adv("oft")"#; 25].join(", ");
    assert_eq!(
        sentences(&clause(
            "[passive=+]",
            &format!(r#"V, de:NP("Hans"), {adverbs}"#)
        ))
        .len(),
        26
    );
}

#[test]
fn too_many_results_are_an_error() {
    let mut limits = Limits::default();
    limits.chart_size = 100_000;
    let grammar = Grammar::from_text_with("test", GERMAN, &limits).unwrap();
    let mut generator = Generator::new(&grammar);
    let adverbs = |count| {
        term(&clause(
            "[passive=+]",
            &format!(r#"V, de:NP("Hans"){}"#, ", de:Adv".repeat(count)),
        ))
    };
    let error = generator.realise(&adverbs(16)).unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("too many realisations"),
        "{error}"
    );
    assert_eq!(generator.realise(&adverbs(2)).unwrap().sentences.len(), 12);
}

#[test]
fn objections_name_the_lowest_node_and_the_cause() {
    let grammar = grammar(GERMAN);
    let terms = [
        r#"de:NP(de:Det, de:N("Hnud"))"#,
        r#"de:NP(de:Det, de:N("Hunde"))"#,
        r#"de:NP(de:Det[CAS=dat]("der"), de:N("Hund"))"#,
        r#"de:NP(de:Det, de:N[NUMM=pl]("Hund"))"#,
        r#"de:NP(de:Det, de:N[NUM=plural]("Hund"))"#,
        r#"de:Objekt(de:Det, de:N("Hund"))"#,
        r#"de:Object[CAS=nom]("Hans")"#,
        r#"de:NP[cost=high]("Hans")"#,
        r#"de:S[rule=claus](de:V("sehen"))"#,
        r#"de:NP(de:Det, "Hund")"#,
        r#"de:NP(de:Adv("oft"), de:N("Hund"))"#,
        r#"de:NP(de:Det[NUM=sg]("der"), de:N[NUM=pl]("Hund"))"#,
        r#"de:NP[NUM=sg](de:Det("der"), de:N[NUM=pl]("Hund"))"#,
        r#"de:NP(de:Det("der"), de:N[NUM=pl]("Hund"))"#,
    ];
    let told =
        terms.map(|term| format!("> {term}\n{}\n", realise(&grammar, term).objection.unwrap()));
    snapshot("objections", &told.join("\n"));
}
