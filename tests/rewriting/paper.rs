//! The examples of Weisweber (1992), each with its analysis and a derivation of every result.

use crate::command::gpsg;
use crate::snapshot;

fn example(name: &str, terms: &[&str]) {
    let file = format!("programs/examples/{name}.trs");
    let mut text = format!(
        "$ gpsg check {file}\n{}",
        gpsg(&["check", &file]).expect(0).0
    );
    for term in terms {
        let run = gpsg(&["rewrite", &file, "--trace", term]);
        text += &format!(
            "\n$ gpsg rewrite {file} --trace '{term}'\n{}{}",
            run.out, run.err
        );
    }
    snapshot(name, &text);
}

#[test]
fn cases_become_roles() {
    let terms = [
        r#"syn:s(syn:np[cas=nom]("generator"), syn:v[voice=active]("generate"), syn:np[cas=acc]("sentence"))"#,
        r#"syn:s(syn:np[cas=nom, num=pl]("sentence"), syn:v[voice=passive]("generate"))"#,
        r#"syn:s(syn:np[cas=acc]("generator"), syn:v[voice=active]("generate"), syn:np[cas=acc]("sentence"))"#,
    ];
    example("roles", &terms);
}

#[test]
fn schwimmen_waits_for_its_argument() {
    let clause = |noun| format!(r#"de:clause(de:v("schwimmen"), de:np("{noun}"))"#);
    example(
        "schwimmen",
        &[
            &clause("Holz"),
            &clause("es"),
            &clause("Treiber"),
            &clause("Holtz"),
        ],
    );
}

#[test]
fn the_atl_term_gets_fresh_referents() {
    let term = r#"fas:clause(fas:pred("generate"), fas:term[role=agent]("generator"), fas:term[role=affected]("sentence"))"#;
    example(
        "concepts",
        &[term, r#"fas:clause(fas:term[role=agent]("generator"))"#],
    );
}

#[test]
fn a_fronted_phrase_returns_through_a_chain() {
    let lower = r#"syn:s[slash=np](syn:np("Sandy"), syn:v("like"), syn:gap)"#;
    let term = |upper| {
        format!(r#"syn:topic(syn:np("Kim"), syn:s{upper}(syn:np("Lee"), syn:v("think"), {lower}))"#)
    };
    example("fronting", &[&term("[slash=np]"), &term("")]);
}
