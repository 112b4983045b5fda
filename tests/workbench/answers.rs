//! What the server says of sentences, suites and rules.

use serde_json::json;

use crate::{Served, assert_refused};

#[test]
fn it_follows_each_save_and_keeps_the_last_good_version() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    assert!(served.results("the fox sleeps").contains("no analysis"));
    served.append("grammar.gpsg", "stem \"fox\": N noun.\n");
    assert!(served.results("the fox sleeps").contains("1 analysis"));
    served.append("grammar.gpsg", "include \"more.gpsg\".\n");
    assert!(
        served.ask("state", &json!({}))["errors"][0]
            .as_str()
            .unwrap()
            .contains("more.gpsg")
    );
    assert!(served.results("the fox sleeps").contains("1 analysis"));
    std::fs::write(served.path("more.gpsg"), "stem \"owl\": N noun.").unwrap();
    assert_eq!(served.ask("state", &json!({}))["errors"], json!([]));
    assert!(served.results("the owl sleeps").contains("1 analysis"));
}

#[test]
fn it_starts_on_a_file_with_errors() {
    let served = Served::new(&["new.gpsg"], &[("new.gpsg", b"category S. start T.")]);
    assert_refused(
        served.post("results", &json!({ "sentence": "a" })),
        422,
        "Nothing is loaded",
    );
    std::fs::write(
        served.path("new.gpsg"),
        "category S. start S. word \"a\": S.",
    )
    .unwrap();
    assert!(served.results("a").contains("1 analysis"));
}

#[test]
fn a_sentence_is_completed_explained_and_compared() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    let ask = |question, sentence| served.ask(question, &json!({ "sentence": sentence }));
    assert_eq!(
        ask("completion", "the chi")["words"],
        json!(["child", "children"])
    );
    assert_eq!(ask("results", "the dog sleep")["isUnparsed"], true);
    assert!(
        ask("explanation", "the dog sleep")["text"]
            .as_str()
            .unwrap()
            .contains("NUM")
    );
    let comparison = ask("comparison", "the dog sleeps");
    assert_eq!(comparison["difference"], json!(null));
    assert_eq!(comparison["runs"][1]["analyses"], "1 analysis");
}

#[test]
fn a_derivation_has_the_term_after_each_step() {
    let served = Served::new(&["program.toml"], &[]);
    let ask = |level| {
        served.post(
            "derivation",
            &json!({ "sentence": "the dog sleeps", "level": level, "number": 0 }),
        )
    };
    let (_, records) = ask(1);
    assert_eq!(
        (
            records.matches("After other").count(),
            records.matches("After noun-phrase").count()
        ),
        (5, 1)
    );
    assert_refused(ask(9), 404, "no such term");
}

#[test]
fn max_shows_the_cheapest_and_says_that_there_are_more() {
    let program = b"version = 2\n[[stage]]\nname = 'a'\nrewrite = 'a.trs'";
    let rules = b"from a to b. rule dear: a:n => b:x[cost=2]. rule cheap: a:n => b:y[cost=1]. rule a:s(?x...) => b:s(?x...).";
    let served = Served::new(
        &["p.toml", "--max", "1"],
        &[("p.toml", program), ("a.trs", rules)],
    );
    let records = served.results("a:s(a:n, a:n)");
    assert!(
        records.contains("1 or more results") || records.contains("4 results"),
        "{records}"
    );
    let request = json!({ "sentence": "a:s(a:n, a:n)", "level": 0, "number": 0 });
    assert_eq!(
        served
            .post("derivation", &request)
            .1
            .matches("After cheap")
            .count(),
        2
    );
}

#[test]
fn the_suite_says_what_an_edit_has_changed() {
    let served = Served::new(&["grammar.gpsg"], &[]);
    served.append("grammar.suite", "the fox sleeps\n");
    let first = served.suite();
    assert_eq!(first["report"]["lines"][6]["passes"], false);
    served.ask("accept", &first["seen"]);
    served.append("grammar.snapshot", "# a remark\n");
    served.append("grammar.gpsg", "stem \"fox\": N noun.\n");
    let second = served.suite();
    for changes in ["lastEdit", "sinceSnapshot"] {
        assert_eq!(
            second["report"][changes]["kinds"],
            json!([["the fox sleeps", "gained"]])
        );
    }
    assert_refused(
        served.post("accept", &first["seen"]),
        409,
        "changed meanwhile",
    );
    served.ask("accept", &second["seen"]);
    assert!(served.read("grammar.snapshot").contains("# a remark"));
    let mut command = std::process::Command::new(crate::GPSG);
    let compared = command
        .current_dir(&served.folder)
        .args(["snapshot", "grammar.gpsg", "grammar.suite"])
        .output()
        .unwrap();
    assert!(compared.status.success(), "{compared:?}");
}

#[test]
fn a_draft_is_judged_and_tried_but_not_written() {
    let served = Served::new(&["program.toml"], &[]);
    let before = served.read("plural.trs");
    let verdict = |text| served.ask("verdict", &served.draft(None, text));
    let endless = verdict("rule given:N(?x) => given:N(?x).");
    assert!(
        endless["errors"][0]["message"]
            .as_str()
            .unwrap()
            .contains("may not terminate")
    );
    let rival = verdict("rule given:NP(?all...) => plural:NP(?all...).");
    assert_eq!(
        rival["rivals"],
        json!({ "defaults": ["other"], "exceptions": [], "alternatives": ["noun-phrase"] })
    );
    assert!(
        verdict("rule given:Noun(?x) => plural:N(?x).")["warnings"][0]["message"]
            .as_str()
            .unwrap()
            .contains("Noun")
    );

    let mut draft = served.draft(None, r#"rule given:N("dog") => plural:N("child")."#);
    draft["sentence"] = json!("a dog sleeps");
    let trial = served.ask("trial", &draft);
    assert_eq!(trial["before"]["results"], json!(["some dogs sleep"]));
    assert_eq!(trial["after"]["results"], json!(["some children sleep"]));
    assert_eq!(served.read("plural.trs"), before);

    served.append("plural.trs", "feature plural:NUM = sg, pl.\n");
    assert!(
        verdict("rule given:N(?x) => plural:N[NUM=dual](?x).")["errors"][0]["message"]
            .as_str()
            .unwrap()
            .contains("dual")
    );
}

#[test]
fn words_stay_text() {
    let served = Served::new(&["odd.cfg"], &[("odd.cfg", b"S -> '</script>' '<!--'")]);
    let records = served.results("</script> <!--");
    assert!(records.contains("1 analysis") && !records.contains("<!--"));
    assert_eq!(
        records.matches("</script>").count(),
        records.lines().count()
    );
}
