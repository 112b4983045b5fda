//! Systems turned round.

use gpsg::Limits;
use gpsg::rewriting::System;

use crate::random::{Forms, Generator, write_rules};
use crate::{rewrite, snapshot, system};

fn read(text: &str) -> System {
    System::parse("back.trs", text, &Limits::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

const RULES: &str = r#"table nouns = ("Hof", "yard"), ("Hof", "court").
rule noun: de:n[?f...](?d) => en:n[?f...](?e) where (?d, ?e) in nouns.
rule swap: de:s[tense=?t](?v, ?xs...) => en:s[tense=?t](?xs..., ?v) where ?t != future or ?t = "x y".
rule keep: (de:pp => en:pp)[k=1|2]{de:p("in") => en:p("in"), ...}.
rule drop: de:np(?article, ?noun) => en:np(?noun).
rule case: de:d[cas=nom|acc] => en:d.
rule lift: de:x(?y) => ?y.
rule both: de:a[?f...](de:b[?g...]) => en:a[?f..., ?g...].
rule same: de:and(?x, ?x) => en:one(?x).
rule loop: de:c(en:c) => en:c.
feature fr:k = 1, 2. category fr:a[k](word). start fr:a. production fr:a -> (word | "x")+, (word).
"#;

#[test]
fn each_rule_is_reversed_or_has_a_reason() {
    let reversal = system(RULES).reverse();
    snapshot("reverse", &reversal.to_string());
    let back = read(&reversal.to_string());
    let term = r#"de:s[tense=past](de:n[num=pl]("Hof"), de:pp[k=2](de:p("in"), de:n("Hof")))"#;
    let results = rewrite(&system(RULES), term);
    assert_eq!(results.iter().count(), 4);
    for result in results.iter() {
        let originals: Vec<String> = rewrite(&back, &result.to_string())
            .iter()
            .map(|it| it.to_string())
            .collect();
        assert_eq!(originals, [term]);
    }
}

#[test]
fn a_reversal_loads_and_reverses_back() {
    let forms = Forms {
        runs: true,
        features: true,
        comparisons: true,
        chains: true,
        unordered: true,
        fresh: true,
        ..Forms::default()
    };
    let mut reversed = 0;
    for seed in 0..crate::properties::cases() {
        let mut generator = Generator::new(seed, forms);
        let tree = generator.term();
        let forward = system(&write_rules(&generator.system(&tree)).concat());
        let once = forward.reverse();
        let back = read(&once.to_string());
        assert_eq!(
            back.rule_count() + once.left_out.len(),
            forward.rule_count()
        );
        let twice = back.reverse();
        let again = read(&twice.text).reverse();
        assert!(
            !twice.left_out.is_empty() || again.text == once.text,
            "seed {seed}"
        );
        reversed += back.rule_count();
    }
    assert!(reversed > 200, "too tame: {reversed}");
}
