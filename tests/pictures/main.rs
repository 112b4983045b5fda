//! Trees as SVG, LaTeX and a page. `.ci/pictures` shows the same files to a browser and to TeX.

use std::process::Command;

use gpsg::{Grammar, Parser};
use serde_json::Value;

const AWKWARD: &str = include_str!("files/awkward.txt");

/// The exit code, standard output and standard error.
fn gpsg(arguments: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gpsg"));
    let output = command
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pictures/files"))
        .args(arguments)
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

fn records(page: &str, kind: &str) -> Vec<Value> {
    let bodies = page.lines().filter_map(|line| {
        line.strip_prefix("<script type=\"application/json\">")?
            .strip_suffix("</script>")
    });
    let records = bodies
        .inspect(|body| assert!(!body.contains('<')))
        .map(|body| serde_json::from_str::<Value>(body).unwrap());
    records.filter(|record| record["record"] == kind).collect()
}

#[test]
fn pictures_of_a_gap() {
    for format in ["svg", "latex"] {
        let (code, picture, _) = gpsg(&[
            "parse",
            "clauses.gpsg",
            "--format",
            format,
            "a dog , the linguist sees",
        ]);
        assert_eq!(code, 0);
        insta::with_settings!({
            snapshot_path => "../../snapshots/pictures",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, { insta::assert_snapshot!(format!("gap-{format}"), picture) });
    }
}

#[test]
fn a_batch_is_one_file_whatever_happens_to_its_sentences() {
    let sentences = [
        "the dog sleeps",
        "dog the sleeps",
        "the cat sleeps",
        "the old old old dog sleeps",
        "a hill sleeps",
    ];
    for (format, first, last) in [
        ("svg", "<svg ", "</svg>\n"),
        ("latex", "\\documentclass", "\\end{document}\n"),
        ("html", "<!DOCTYPE html>", "</html>\n"),
    ] {
        let run = |jobs| {
            gpsg(
                &[
                    &[
                        "parse",
                        "clauses.gpsg",
                        "--limit-sentence-length",
                        "5",
                        "-f",
                        format,
                        "-j",
                        jobs,
                    ],
                    &sentences[..],
                ]
                .concat(),
            )
        };
        let (code, file, errors) = run("1");
        assert_eq!(
            (
                code,
                file.matches(first).count(),
                file.matches(last).count()
            ),
            (2, 1, 1),
            "{errors}"
        );
        assert!(
            file.ends_with(last) && errors.contains("`cat`") && errors.contains("sentence-length"),
            "{errors}"
        );
        assert!(
            sentences
                .map(|sentence| file.find(sentence).unwrap())
                .is_sorted(),
            "{file}"
        );
        assert_eq!(run("4").1, file);
    }
}

#[test]
fn words_stay_text() {
    let words: Vec<&str> = AWKWARD.split_whitespace().collect();
    let svg = gpsg(&["parse", "awkward.fcfg", "--format", "svg", AWKWARD]).1;
    let drawn = svg
        .lines()
        .filter_map(|line| line.split_once("#14508c\">")?.1.strip_suffix("</text>"));
    let unescape = |text: &str| {
        assert!(!text.contains(['<', '>']));
        text.replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&quot;", "\"")
            .replace("&amp;", "&")
    };
    assert_eq!(drawn.map(unescape).collect::<Vec<_>>(), words);

    let items = records(
        &gpsg(&["parse", "awkward.fcfg", "--format", "html", AWKWARD]).1,
        "item",
    );
    let leaves = items[0]["figure"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|vertex| vertex["kind"] == "word");
    assert_eq!(
        leaves
            .map(|vertex| vertex["name"].as_str().unwrap())
            .collect::<Vec<_>>(),
        words
    );
}

#[test]
fn control_characters_do_not_reach_xml_or_tex() {
    for format in ["svg", "latex"] {
        let file = gpsg(&[
            "parse",
            "clauses.gpsg",
            "--format",
            format,
            "the \u{1}\u{1b} sleeps",
        ])
        .1;
        assert!(
            file.contains("the \u{fffd}\u{fffd} sleeps") && !file.contains(['\u{1}', '\u{1b}'])
        );
    }
}

#[test]
fn only_the_chosen_features_are_drawn() {
    let with = |features| {
        gpsg(&[
            "parse",
            "clauses.gpsg",
            "-f",
            "latex",
            "--features",
            features,
            "the dog sleeps",
        ])
    };
    assert!(with("CAS,NUM").1.contains("[sg, nom]") && !with("CAS,NUM").1.contains("agr"));
    assert!(with("none").1.contains("[{NP}") && !with("none").1.contains("scriptsize"));
    let (code, file, errors) = with("CASE");
    assert!(
        code == 2 && file.is_empty() && errors.contains("did you mean `CAS`?"),
        "{errors}"
    );
    assert_eq!(
        gpsg(&[
            "parse",
            "clauses.gpsg",
            "--features",
            "CAS",
            "the dog sleeps"
        ])
        .0,
        2
    );
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let grammar = Grammar::from_text("deep.cfg", "S -> S 'a' | 'b'").unwrap();
    let tree = Parser::new(&grammar)
        .parse(&format!("b{}", " a".repeat(5000)))
        .unwrap()
        .trees()
        .next()
        .unwrap()
        .unwrap();
    let draw = move || {
        [
            tree.to_svg().matches(">a</text>").count(),
            tree.to_latex().matches("\\textit{a}").count(),
        ]
    };
    assert_eq!(
        std::thread::Builder::new()
            .stack_size(64 << 10)
            .spawn(draw)
            .unwrap()
            .join()
            .unwrap(),
        [5000; 2]
    );
}

#[test]
fn a_page_of_levels_has_each_shared_node_once() {
    let run = |max| {
        gpsg(&[
            "run",
            "control.toml",
            "--format",
            "html",
            "--max",
            max,
            include_str!("files/control.txt"),
        ])
        .1
    };
    let items = records(&run("all"), "item");
    assert_eq!(items.len(), 3);
    for vertices in items.iter().map(|item| item["figure"].as_array().unwrap()) {
        let agents: Vec<usize> = (0..vertices.len())
            .filter(|&index| vertices[index]["name"] == "agent")
            .collect();
        let children = vertices
            .iter()
            .filter_map(|vertex| vertex["children"].as_array())
            .flatten();
        assert_eq!(
            (
                agents.len(),
                children.filter(|&child| *child == agents[0]).count()
            ),
            (1, 2)
        );
    }
    assert_eq!(records(&run("1"), "item").len(), 2);
    assert_eq!(records(&run("1"), "level")[1]["count"], "2");
}

fn latex(arguments: &[&str]) -> String {
    gpsg(&[&["parse", "--format", "latex"], arguments].concat()).1
}

#[test]
fn a_gap_has_the_index_of_its_filler() {
    let grammar =
        "S -> NP S/NP | NP V | 'and' S S\nS/?x -> NP V NP/?x\nNP/NP ->\nNP -> 'a' | 'b'\nV -> 'v'";
    let grammar = Grammar::from_text("gaps.fcfg", grammar).unwrap();
    let forest = Parser::new(&grammar).parse("and a b v b a v").unwrap();
    let tree = forest.trees().next().unwrap().unwrap().to_latex();
    let indexed = tree.split("[{").filter_map(|label| {
        Some(
            label
                .split_once("}$")?
                .0
                .replace("\\textit{", "")
                .replace("$_{", " "),
        )
    });
    assert_eq!(
        indexed.collect::<Vec<_>>(),
        [
            "NP i", "S/NP i", "NP/NP i", "e i", "NP j", "S/NP j", "NP/NP j", "e j"
        ]
    );
    assert!(!latex(&["clauses.gpsg", "the dog sees a hill"]).contains("$_"));
}

#[test]
fn what_differs_between_analyses_is_marked() {
    let marked = |max| {
        let file = latex(&[
            "clauses.gpsg",
            "--features",
            "none",
            "--max",
            max,
            "the dog sees a hill in the park",
        ]);
        let lines = file.lines().filter(|line| line.contains("fill=yellow"));
        let mut names: Vec<String> = lines
            .map(|line| line.split(['{', '}']).nth(1).unwrap().to_owned())
            .collect();
        names.sort();
        names
    };
    assert_eq!(marked("2"), ["NP", "VP", "VP", "VP"]);
    assert_eq!(marked("1"), [""; 0]);
}

#[test]
fn a_matrix_nests_and_numbers_shared_values() {
    let file = latex(&[
        "clauses.gpsg",
        "--matrices",
        "--features",
        "NUM,SLASH",
        "a dog , the linguist sees",
    ]);
    assert!(
        file.contains(r"{NUM}&{\fboxsep=1pt\fbox{\tiny 1}}\,sg"),
        "{file}"
    );
    assert!(
        file.contains(r"\,NP$\left[") && !file.contains("[sg"),
        "{file}"
    );
    assert_eq!(
        gpsg(&["parse", "clauses.gpsg", "--matrices", "the dog sleeps"]).0,
        2
    );
}
