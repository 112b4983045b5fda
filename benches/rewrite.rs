//! Loading, rewriting and translating, with Maude beside them if it is installed:
//! `cargo bench --bench rewrite`. With `-- rules`, the translations are left out.
//!
//! Each figure is the fastest of several runs, which is the least disturbed by other load.

use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use gpsg::Limits;
use gpsg::program::{Program, Runner};
use gpsg::rewriting::{System, Term};

const WORDS: usize = 5000;

fn fastest<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    let run = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    };
    (0..runs).map(run).min().unwrap()
}

fn show(what: &str, time: Duration) {
    println!("{what:<62}{:>10.3} ms", time.as_secs_f64() * 1e3);
}

fn show_ratio(what: &str, time: Duration, base: Duration) {
    println!("{what:<62}{:>10.1} times", time.div_duration_f64(base));
}

fn load(rules: &str) -> System {
    System::parse("bench.trs", rules, &Limits::default()).unwrap()
}

fn first_result(system: &System, term: &Term) -> Term {
    system
        .rewrite(term, &Limits::default())
        .unwrap()
        .iter()
        .next()
        .unwrap()
}

fn node(name: &str, children: impl IntoIterator<Item = Term>) -> Term {
    Term::node::<&str, &str>("de", name, [], children)
}

/// Word pairs, and one rule that swaps the children of a phrase. It is confluent.
fn lexical_rules() -> String {
    let pairs: String = (0..WORDS)
        .map(|n| format!("rule de:n(\"d{n}\") => en:n(\"e{n}\").\n"))
        .collect();
    format!("from de to en.\nrule de:p(?x, ?y) => en:p(?y, ?x).\n{pairs}")
}

/// The same, with the word pairs as a table.
fn table_rules() -> String {
    let rows: Vec<String> = (0..WORDS).map(|n| format!("(d{n}, e{n})")).collect();
    format!(
        "from de to en. rule de:p(?x, ?y) => en:p(?y, ?x). table nouns = {}.
         rule de:n(?d) <=> en:n(?e) where (?d, ?e) in nouns.",
        rows.join(", ")
    )
}

fn noun(index: usize) -> Term {
    node("n", [Term::word(&format!("d{}", index % WORDS))])
}

/// A tree of `2 * words - 1` nodes, no two of them alike.
fn balanced(first: usize, words: usize) -> Term {
    let half = words / 2;
    if words == 1 {
        noun(first)
    } else {
        node(
            "p",
            [balanced(first, half), balanced(first + half, words - half)],
        )
    }
}

fn chain(words: usize) -> Term {
    (1..words).fold(noun(0), |rest, index| node("p", [noun(index), rest]))
}

/// A clause as a parser gives it, with 13 features on each node and `depth` clauses within it.
fn parse_tree(depth: usize) -> Term {
    let node = |name: &str, own: [(&str, &str); 2], children: Vec<Term>| {
        let common = (0..11).map(|n| (format!("F{n}"), format!("{}", (n + depth) % 3)));
        Term::node(
            "de",
            name,
            common.chain(own.map(|(name, value)| (name.into(), value.into()))),
            children,
        )
    };
    let word = |name, n: usize| {
        node(
            name,
            [("rule", "word"), ("BAR", "0")],
            vec![Term::word(&format!("{name}{}", n + depth))],
        )
    };
    let phrase = |case, n| {
        node(
            "DP",
            [("rule", "dp"), ("CAS", case)],
            vec![word("D", n), word("A", n), word("N", n)],
        )
    };
    let mut children = vec![phrase("nom", 1), word("V", 0), phrase("acc", 7)];
    children.extend((depth > 0).then(|| parse_tree(depth - 1)));
    node("S", [("rule", "frame0"), ("BAR", "3")], children)
}

/// 305 rules with unordered children, carry-over, conditions, and defaults that wait.
fn transfer_rules() -> String {
    let mut rules = "from de to en.
        rule de:?c[?f...](?xs...) => en:?c[?f...](?xs...).
        rule de:DP[?f...]{de:D(?d), de:N[?g...](?n), ?rest...} => en:term[?f..., def=?d](de:N[?g...](?n), ?rest...).
        rule de:A[F1=?v, ?f...](?w) => en:mod[?f..., degree=?v](?w) where ?v >= 1.
        rule de:V[?f...](?w) => en:pred[?f..., ~BAR](?w).
        rule de:N[?f...](?w) => en:noun[?f...](?w).\n"
        .to_owned();
    for n in 0..60 {
        rules += &format!(
            r#"rule de:N[?f...]("N{n}") => en:noun[?f..., anim={}]("noun{n}").
               rule de:V[?f...]("V{n}") => en:pred[?f...]("verb{n}").
               rule de:D("D{n}") => en:det("det{n}").
               rule de:S[rule=frame{n}, ?f...]{{en:term[CAS=nom, ?g...](?x...), en:term[CAS=acc, ?h...](?y...), ?rest...}}
                 => en:clause[?f...](en:term[role=agent, ?g...](?x...), en:term[role=affected, ?h...](?y...), ?rest...).
               rule de:S[rule=frame0, ?f...]{{de:V("V{n}"), en:term[CAS=nom](en:noun[anim=1](?n), ?x...),
                                              en:term[CAS=acc](?y...), ?rest...}}
                 => en:clause[?f...](en:pred("special{n}"), en:noun(?n), ?x..., ?y..., ?rest...)."#,
            n % 2
        );
    }
    rules
}

fn maude_term(term: &Term) -> String {
    let children: Vec<String> = term.children().iter().map(maude_term).collect();
    term.level().map_or(term.name().into(), |level| {
        format!("{level}{}({})", term.name(), children.join(","))
    })
}

/// The time of a whole Maude process that loads the lexical system and reduces `term` so many
/// times.
fn maude(term: &Term, times: usize, result: &Term) -> Option<Duration> {
    let pairs: String = (0..WORDS)
        .map(|n| format!("ops d{n} e{n} : -> T . eq den(d{n}) = enn(e{n}) .\n"))
        .collect();
    let script = format!(
        "fmod B is sort T . protecting NAT . ops den enn : T -> T . ops dep enp : T T -> T . vars X Y : T . var N : Nat .
         {pairs} eq dep(X, Y) = enp(Y, X) .
         op again : Nat T -> T . eq again(0, X) = X . eq again(s N, X) = again(N, {}) . endfm
         red again({times}, d0) .\nquit\n",
        maude_term(term)
    );
    let folder = tempfile::tempdir().ok()?;
    let file = folder.path().join("bench.maude");
    std::fs::write(&file, script).ok()?;
    let run = || {
        Command::new("maude")
            .args(["-no-banner", "-no-wrap"])
            .arg(&file)
            .output()
            .ok()
    };
    let output = String::from_utf8(run()?.stdout).ok()?.replace(' ', "");
    assert!(
        times == 0 || output.contains(&maude_term(result)),
        "Maude has another result: {output}"
    );
    Some(fastest(3, run))
}

/// All that `gpsg run PROGRAM --max 1` does for one sentence, from loading on.
fn first_translation(name: &str, sentence: &str) -> Duration {
    fastest(3, || {
        let program = Program::bundled(name).unwrap();
        let translation = Runner::new(&program).max(1).run(sentence).unwrap();
        translation.results().next().expect(sentence)
    })
}

fn translations() {
    let phrases = [
        "in the garden",
        "with the dog",
        "in the house",
        "with the child",
        "in the city",
    ];
    let with_phrases = |count: usize| {
        let phrases: String = phrases
            .iter()
            .cycle()
            .take(count)
            .map(|it| format!(" {it}"))
            .collect();
        let time = first_translation("en-de", &format!("The man sees the woman{phrases}."));
        show(
            &format!("en-de: load, and the first result for {count} PPs"),
            time,
        );
        time
    };
    let [none, six, _] = [0, 6, 12].map(with_phrases);
    show_ratio("6 PPs / none", six, none);
    let clauses = [
        "der Mann die Frau sieht",
        "die Frau das Kind sieht",
        "das Kind den Hund sieht",
        "der Hund den Mann sieht",
    ];
    let sentence = format!("Ich glaube, dass {}.", clauses.join(" und dass "));
    show(
        "de-en: load, and the first result for four dass clauses",
        first_translation("de-en", &sentence),
    );
    for (name, sentence) in [
        (
            "de-en",
            "Der alte Mann gibt dem kleinen Kind heute ein Buch.",
        ),
        ("en-de", "The old man gives the small child a book today."),
    ] {
        let program = Program::bundled(name).unwrap();
        let mut runner = Runner::new(&program).max(1);
        show(
            &format!("{name}: the first result for ten words, again"),
            fastest(20, || runner.run(sentence).unwrap()),
        );
    }
}

fn main() {
    if !std::env::args().any(|argument| argument == "rules") {
        translations();
    }
    let rules = lexical_rules();
    let loading = fastest(5, || load(&rules));
    show("load and analyse 5,000 lexical rules", loading);
    let table = table_rules();
    show("the same, as a table", fastest(5, || load(&table)));
    let system = load(&rules);
    let [_, middle, large] = [50, 500, 5000].map(|words| {
        let term = balanced(0, words);
        let time = fastest(50, || first_result(&system, &term));
        show(
            &format!("rewrite a balanced term of {} nodes", 2 * words - 1),
            time,
        );
        time
    });
    show_ratio("9,999 nodes / 999", large, middle);
    let bottom_up = load(&rules.replace(
        "de:p(?x, ?y) => en:p(?y, ?x)",
        "de:p(en:?a(?x...), en:?b(?y...)) => en:p(en:?b(?y...), en:?a(?x...))",
    ));
    let shapes = [
        ("balanced term of 99", balanced(0, 50)),
        ("balanced term of 999", balanced(0, 500)),
        ("chain of 49", chain(25)),
        ("chain of 499", chain(250)),
    ];
    let [.., short, long] = shapes.map(|(shape, term)| {
        let time = fastest(50, || first_result(&bottom_up, &term));
        show(&format!("rewrite a {shape} nodes bottom-up"), time);
        time
    });
    show_ratio("a chain of 499 / 49", long, short);

    let ambiguous = load(&format!(
        "{rules} rule de:n(\"d0\") => en:n(\"x\"). rule de:l(?xs...) => en:l(?xs...)."
    ));
    let term = node("l", (0..40).map(|_| noun(0)));
    show(
        "count 2^40 results",
        fastest(20, || {
            ambiguous
                .rewrite(&term, &Limits::default())
                .unwrap()
                .count()
                .clone()
        }),
    );

    let transfer = transfer_rules();
    show("load 305 transfer rules", fastest(10, || load(&transfer)));
    let transfer = load(&transfer);
    for depth in [1, 5] {
        let term = parse_tree(depth);
        show(
            &format!("transfer a parse tree of {} nodes", 10 * (depth + 1)),
            fastest(20, || first_result(&transfer, &term)),
        );
    }

    let (term, times) = (balanced(0, 50), 5000);
    let result = first_result(&system, &term);
    let Some((idle, busy)) = maude(&term, 0, &result).zip(maude(&term, times, &result)) else {
        return println!("Maude is not installed");
    };
    let (ours, theirs) = (
        fastest(50, || first_result(&system, &term)),
        busy.saturating_sub(idle) / times as u32,
    );
    show("Maude: start and load the 5,000 rules", idle);
    show("Maude: reduce the term of 99 nodes", theirs);
    println!(
        "gpsg / Maude: loading {:.2}, rewriting {:.2}",
        loading.div_duration_f64(idle),
        ours.div_duration_f64(theirs)
    );
}
