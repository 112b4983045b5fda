//! What users are told about bad systems and terms.

use gpsg::Limits;
use gpsg::rewriting::{System, Term};

use crate::{snapshot, system};

const SIGNATURE: &str = "feature de:cas = nom, acc.\ncategory de:s, de:np[cas], de:n(word).\n";

fn refusals(name: &str, prelude: &str, cases: &[&str]) {
    let refusal = |rules: &&str| {
        let text = format!("from de to en.\n{prelude}{rules}");
        System::parse("test.trs", &text, &Limits::default())
            .expect_err(rules)
            .to_string()
    };
    snapshot(
        name,
        &cases.iter().map(refusal).collect::<Vec<_>>().join("\n\n"),
    );
}

#[test]
fn systems_that_may_not_terminate() {
    let cases = [
        "rule copy: de:f(de:a, de:b, ?x) => de:f(?x, ?x, ?x).",
        "rule swap: de:pair(?x, ?y) => de:pair(?y, ?x).",
        "rule invent: de:f(?x) => en:f(?x, ?y).",
        "rule runs: de:f(?xs...) => en:f(?xs..., ?xs...).",
        "rule share: de:f(?x) => en:f(@1=en:g(?x), @1).",
        "rule share: de:f(de:g) => en:f(@1=de:h, @1).",
        "rule grow: de:f(de:g(en:h+(?x))) => de:h+(?x).",
        "rule en:a <=> fr:b.",
    ];
    refusals("termination-errors", "", &cases);
}

#[test]
fn malformed_systems() {
    let cases = [
        "rule a: de:f(?x => en:f(?x).\nrule b: de:g -> en:g.",
        "rule a: de:f(np) => en:f.",
        "rule a: de:f(?x...) => en:f(?x).",
        "rule a: de:f => en:f.\nrule a: de:g => en:g.",
        "rule a: de:f[k=1, k=2] => en:f.",
        "rule a: de:f{?x..., ?y...} => en:f.",
        "rule a: de:f(@1=de:g, @1) => en:f.",
        "rule a: de:f[ref=?r] => en:f[ref=?r] where ?r = new uc.",
        "rule a: de:f(?x...) => ?x....",
        "rul a: de:f => en:f.",
        "from en to de.",
        "include \"other.trs\".",
    ];
    refusals("notation-errors", "", &cases);
}

#[test]
fn rules_that_break_a_signature() {
    let cases = [
        "rule de:nb => en:np.",
        "rule de:np[case=nom] => en:np.",
        "rule de:np[cas=dat] => en:np.",
        "rule de:n(de:s) => en:np.",
        "production de:s -> de:vp.",
    ];
    refusals("signature-errors", SIGNATURE, &cases);
}

#[test]
fn bad_terms() {
    let (system, limits) = (system(SIGNATURE), Limits::default());
    let terms = [
        "",
        "de:s(",
        "de:s(?x)",
        "de:s de:s",
        "de:n('Hof')",
        "@1=de:s(@1)",
        "de:np[cas=gen]",
        "de:n(de:s)",
    ];
    let refusal = |term| {
        Term::parse(term, &limits)
            .and_then(|it| system.rewrite(&it, &limits))
            .expect_err(term)
            .to_string()
    };
    snapshot("term-errors", &terms.map(refusal).join("\n\n"));
}
