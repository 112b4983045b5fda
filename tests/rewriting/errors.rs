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
        "rule share: de:f(de:f) => en:f(@1=de:f, @1).",
        "rule grow: de:h(de:h(en:h+(?x))) => de:h+(?x).",
        "rule ab: de:a => de:b.\nrule ca: de:c => en:x(de:a).\nrule bc: de:b => de:c(de:c).",
        "rule on: de:a[k=1 => k=2].\nrule off: de:a[k=2 => k=1].",
        "rule again: de:a[=> k=1].",
        "rule de:a => en:a.\nrule typo: dee:b => en:b.",
        "rule deu:a => en:a.\nrule deu:b => en:b.",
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
fn malformed_tables_and_rules_in_place() {
    let cases = [
        "rule de:n(?w) => en:n(?w) where ?w in noun.",
        "rule de:n(?w) => en:n(?w) where ?w in nouns.",
        "rule de:n(?word) => en:n(?word) where (?wort, ?_) in nouns.",
        "rule de:n(?d) => en:n(?e) where (?d, ?e) in nouns or ?d = a.",
        "rule de:n(?d) => en:n(?x) where (?d, ?_) in nouns.",
        r#"table nouns = ("Tisch", "table", thing)."#,
        "rule de:s(de:a => en:a) => en:s.",
        "rule de:s(de:a => en:a(...)).",
    ];
    refusals(
        "table-errors",
        "table nouns = (Hof, yard), (Haus, house).\n",
        &cases,
    );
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
        "de:s(@1=de:np[cas=nom|acc], @1)",
    ];
    let refusal = |term| {
        Term::parse(term, &limits)
            .and_then(|it| system.rewrite(&it, &limits))
            .expect_err(term)
            .to_string()
    };
    snapshot("term-errors", &terms.map(refusal).join("\n\n"));
}
