//! Stems that the grammars and the rules of a program do not agree on.

use gpsg::Loader;
use gpsg::files::Memory;

fn messages(german: &str, pairs: &str) -> Vec<String> {
    let declarations =
        "category S, Det, N, Name. feature F: fem, ein. start S. rule S -> Det N. rule S -> Name.";
    let files = Memory::new()
        .with("p.toml", "[[stage]]\nname = \"syntax\"\nparse = \"de.gpsg\"\n[[stage]]\nname = \"meaning\"\nrewrite = \"analysis.trs\"\n\
                         [[stage]]\nname = \"transfer\"\nrewrite = \"transfer.trs\"\n[[stage]]\nname = \"text\"\ngenerate = \"en.gpsg\"")
        .with("de.gpsg", format!(r#"{declarations} word "der": Det. word "Hund": N. word "Kim": Name. {german}"#))
        .with("en.gpsg", format!(r#"{declarations} word "the": Det. stem "dog": N; "dog", "dogs". word "Kim": Name."#))
        .with("analysis.trs", "from syn to de. rule syn:S(syn:Det(?d), syn:N(?w)) => de:def(de:n(?w)).\nrule syn:S(syn:Name(?w)) => de:name(?w).")
        .with("transfer.trs", format!(r#"from de to en. rule de:def(?n) => en:S(en:Det("the"), ?n).
            rule de:name(?w) => en:S(en:Name(?w)). rule de:n("Hund") => en:N("dog"). {pairs}"#));
    let warnings = Loader::new(files).program("p.toml").unwrap().warnings();
    warnings
        .iter()
        .map(|it| format!("{}; {}", it.message(), it.helps()[0]))
        .collect()
}

#[test]
fn words_that_are_deleted_or_handed_on_need_no_pair() {
    assert_eq!(messages(r#"word "die": Det."#, ""), [""; 0]);
}

#[test]
fn a_stem_without_a_pair_is_named_with_the_rule_that_it_needs() {
    assert_eq!(
        messages(
            r#"word "Suppe": N[fem]. word "Salz": N. word "ein": N[ein]. word "Jo": Name."#,
            ""
        ),
        [
            r#"the stem "Suppe" has no pair, nor have 1 more; give the stage `transfer` a rule for `de:n("Suppe")`"#,
            "the stem \"Jo\" has no pair; the rules hand it on as it is: translate it, or add it to the \
         grammar of the stage `text`",
        ]
    );
}

#[test]
fn a_stem_of_a_rule_is_looked_for_in_the_grammars_at_both_ends() {
    assert_eq!(
        messages("", r#"rule de:n("Hnud") => en:N("dogs")."#),
        [
            r#"the grammar of the stage `syntax` has no stem "Hnud"; did you mean `Hund`?"#,
            r#"the grammar of the stage `text` has no stem "dogs"; rules name stems, and this is a form of "dog""#,
        ]
    );
}
