//! Values, probabilities and output.

use gpsg::Parser;
use serde_json::json;

use super::{grammar, printed, trees};

#[test]
fn counts_are_those_of_nltk() {
    let mut wrong = Vec::new();
    for block in include_str!("counts.txt").split("\n== ").skip(1) {
        let (name, rest) = block.split_once('\n').unwrap();
        let mut parts = rest.trim_end().split("\n> ");
        let grammar = grammar(name, parts.next().unwrap());
        for (count, sentence) in parts.map(|case| case.split_once(": ").unwrap()) {
            let found = Parser::new(&grammar)
                .parse(sentence)
                .unwrap()
                .count()
                .to_string();
            wrong.extend(
                (found != count).then(|| format!("{name}: {sentence}: {found}, and not {count}")),
            );
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn values_print_as_in_python() {
    for (value, expected) in [
        ("'a b'", "a b"),
        (r"'a\tb\\'", r"a\tb\"),
        ("1", "1"),
        ("True", "True"),
        ("(/)", "()"),
        ("(a)", "(a)"),
        ("(1)", "(1)"),
        ("(a, '', 'b c',)", "(a, , b c)"),
        ("((a, b) + c + ((d)))", "(a, b, c, (d))"),
        ("(a + b, (c))", "(a, b, c)"),
        ("((a) + ?x)", "((a)+?a)"),
        ("{}", "{/}"),
        ("{b, a, 'b'}", "{a, b}"),
        ("{{c, a} + b + {a}}", "{a, b, c}"),
        ("(<see(ann)>, [F=<ann>])", "(see(ann), [F=<ann>])"),
        ("[a, 'b c', [2]]", "['a', 'b c', [2]]"),
        (
            r#"[True, None, "it's", [F=a, G=[b]], (c), <walk(d)>]"#,
            r#"[True, None, "it's", [F='a', G=['b']], (c), <walk(d)>]"#,
        ),
        ("([a], b)", "(['a'], b)"),
        (
            "<see(B1234567,b007,x0,x,x00,y1048576)>",
            "see(B1234567,b007,x0,x,x00,y1048576)",
        ),
        (
            "<flight(B99999999999999999999999)>",
            "flight(B99999999999999999999999)",
        ),
        (
            r"<\x20 x01.all P999.P999(x20,x01)>",
            r"\x20 x01.all P999.P999(x20,x01)",
        ),
        (
            "123456789012345678901234567890",
            "123456789012345678901234567890",
        ),
    ] {
        assert_eq!(printed(value), expected, "{value}");
    }
}

#[test]
fn a_rule_prints_as_it_can_be_read() {
    let rule = r"S[A=(1)[X=N[], Y=N[]/M], B->(1), C={'a b', <\x.?b(x,@x)>}, D=(?b+'it\'s')]/?c -> T[E=[?b, 2]]/?c";
    let grammar = grammar(
        "test.fcfg",
        &format!("% start R\nR -> S/N\n{rule}\nT/N -> 'w'"),
    );
    let tree: serde_json::Value = serde_json::from_str(&trees(&grammar, "w")[0].to_json()).unwrap();
    let unnamed = |text: &str| {
        text.replace(char::is_numeric, "0")
            .split('?')
            .map(|part| &part[1..])
            .collect::<String>()
    };
    assert_eq!(
        unnamed(tree["children"][0]["rule"]["text"].as_str().unwrap()),
        unnamed(rule)
    );
}

#[test]
fn json_has_arrays_for_collections_and_text_for_expressions() {
    let grammar = grammar(
        "test.fcfg",
        r"S[A=('a b', (), [F=<\x.see(x)>]), B={d, c}, C=[1, 2]] -> 'w'",
    );
    let tree: serde_json::Value = serde_json::from_str(&trees(&grammar, "w")[0].to_json()).unwrap();
    let structure = json!({"category": null, "features": {"F": r"\x.see(x)"}});
    assert_eq!(
        tree["features"],
        json!({"A": ["a b", [], structure], "B": ["c", "d"], "C": ["1", "2"]})
    );
}

#[test]
fn brackets_have_no_stray_parentheses_or_spaces() {
    let grammar = grammar("test.fcfg", "S[SEM=<all x.see(x)>] -> '(' E\nE ->");
    assert_eq!(
        trees(&grammar, "(")[0].to_brackets(),
        "(S[SEM=<all_x.see-LRB-x-RRB->] -LRB- (E))"
    );
}

#[test]
fn the_likeliest_tree_comes_first() {
    let text = "S -> A [0.1] | B [0.3] | C [0.2] | C [0.4] | D\nA -> 'w' [1]\nB -> 'w' [1.0]\nC -> 'w' [.995]\nD -> 'w' [1]";
    let found = trees(&grammar("test.pcfg", text), "w");
    let found: Vec<_> = found
        .iter()
        .map(|tree| (tree.to_brackets(), tree.probability().unwrap()))
        .collect();
    let expected = [
        ("(S (C w))", 0.4 * 0.995),
        ("(S (B w))", 0.3),
        ("(S (A w))", 0.1),
        ("(S (D w))", 0.0),
    ];
    assert_eq!(
        found,
        expected.map(|(tree, probability)| (tree.to_owned(), probability))
    );
}
