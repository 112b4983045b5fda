//! Times the whole `gpsg` process, with both engines.
//!
//! `cargo bench --bench parse` uses grammars that it makes itself, and the bundled ones. `cargo
//! bench --bench parse -- GRAMMAR SUITE` times one of yours. `benches/peers/race` adds Prolog and
//! NLTK.

mod dense;
mod grammars;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

const GPSG: &str = env!("CARGO_BIN_EXE_gpsg");
const ENGINES: [&str; 2] = ["datalog", "procedural"];

struct Bench(TempDir);

impl Bench {
    fn file(&self, name: &str, text: &str) -> String {
        let path: PathBuf = self.0.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    }

    fn command(&self, program: &str, arguments: &[&str], input: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .stdin(File::open(self.file("input", input)).unwrap())
            .stdout(Stdio::null());
        command
    }

    /// In milliseconds: the fastest of up to seven runs, which is the least disturbed by other
    /// load.
    fn time(&self, arguments: &[&str], input: &str) -> f64 {
        let begun = Instant::now();
        let runs = (0..7)
            .take_while(|&run| run < 2 || begun.elapsed().as_secs() < 4)
            .map(|_| {
                let (mut command, start) = (self.command(GPSG, arguments, input), Instant::now());
                let status = command.stderr(Stdio::null()).status().unwrap();
                assert!(
                    matches!(status.code(), Some(0 | 1)),
                    "gpsg {arguments:?}: {status}"
                );
                start.elapsed().as_secs_f64() * 1e3
            });
        runs.fold(f64::INFINITY, f64::min)
    }

    /// The peak, by GNU time.
    fn memory(&self, arguments: &[&str], input: &str) -> String {
        let output = self
            .command(
                "/usr/bin/time",
                &[&["-f", "%M", GPSG], arguments].concat(),
                input,
            )
            .output()
            .ok();
        let kilobytes = output.and_then(|output| {
            String::from_utf8_lossy(&output.stderr)
                .lines()
                .last()?
                .parse::<f64>()
                .ok()
        });
        kilobytes.map_or("? MB".to_owned(), |kilobytes| {
            format!("{:.0} MB", kilobytes / 1024.0)
        })
    }

    /// The time for the sentences alone.
    fn parsing(&self, grammar: &str, engine: &str, sentences: &str) -> f64 {
        self.time(&count(grammar, engine, "1"), sentences)
            - self.time(&count(grammar, engine, "1"), "")
    }

    fn grammar(&self, title: &str, grammar: &str, sentences: &str) {
        println!("{title}, {} sentences", sentences.lines().count());
        // One word makes it compile the grammar too.
        let word = sentences.split_whitespace().next().unwrap_or_default();
        for engine in ENGINES {
            let arguments = count(grammar, engine, "1");
            let (loading, all) = (
                self.time(&arguments, word),
                self.time(&arguments, sentences),
            );
            println!(
                "  {engine:<11} loading {loading:.0} ms, in all {all:.0} ms, {}",
                self.memory(&arguments, sentences)
            );
        }
    }

    fn ten_times(&self, title: &str, [small, large]: [(&str, String); 2]) {
        println!("{title}");
        for engine in ENGINES {
            let [small, large] = [&small, &large]
                .map(|(grammar, sentences)| self.parsing(grammar, engine, sentences));
            println!(
                "  {engine:<11} {small:.1} ms and {large:.1} ms: {:.1} times",
                large / small
            );
        }
    }

    /// Each PP has a preposition of its own, and may attach to the verb or to any noun before it.
    /// A sentence that reaches a limit has no time.
    fn adverbials(&self, grammar: &str) {
        const PHRASES: [&str; 12] = [
            "mit dem Hund",
            "in dem Garten",
            "auf dem Tisch",
            "neben dem Haus",
            "unter dem Baum",
            "vor dem Haus",
            "hinter dem Garten",
            "bei dem Kind",
            "an dem Tisch",
            "aus dem Haus",
            "nach dem Buch",
            "für den Hund",
        ];
        println!("{grammar}: a clause with no PP, with 6 and with 12");
        for engine in ENGINES {
            let [none, six, twelve] = [0, 6, 12].map(|phrases| {
                let sentence = format!("Der Mann sieht die Frau {}", PHRASES[..phrases].join(" "));
                let arguments = count(grammar, engine, "1");
                let status = self
                    .command(GPSG, &arguments, &sentence)
                    .stderr(Stdio::null())
                    .status()
                    .unwrap();
                if status.success() {
                    self.time(&arguments, &sentence)
                } else {
                    f64::NAN
                }
            });
            println!(
                "  {engine:<11} {none:.0} ms, {six:.0} ms and {twelve:.0} ms: {:.1} times",
                twelve / six
            );
        }
    }

    fn likeliest(&self, title: &str, grammar: &str, sentences: &str) {
        let counting = self.time(&count(grammar, "datalog", "1"), sentences);
        let ranking = self.time(
            &[
                "parse", grammar, "--max", "1", "--format", "json", "--jobs", "1",
            ],
            sentences,
        );
        println!("{title}: counted in {counting:.0} ms, with the likeliest tree {ranking:.0} ms");
    }

    fn long_batch(&self, grammar: &str, sentences: &str) {
        let lines: Vec<&str> = sentences.lines().collect();
        let peaks = [lines.len() / 10, lines.len()]
            .map(|some| self.memory(&count(grammar, "datalog", "1"), &lines[..some].join("\n")));
        let [one, two] =
            ["1", "2"].map(|jobs| self.time(&count(grammar, "datalog", jobs), sentences));
        println!(
            "{} different sentences: {} after a tenth, {} after all",
            lines.len(),
            peaks[0],
            peaks[1]
        );
        println!(
            "  one thread {one:.0} ms, two {two:.0} ms: {:.2} times as fast",
            one / two
        );
    }

    fn translation(&self, program: &str, sentence: &str) {
        let arguments = ["run", program, "--jobs", "1"];
        let [start, first, many] =
            [0, 1, 101].map(|times| self.time(&arguments, &format!("{sentence}\n").repeat(times)));
        println!(
            "{program}: start-up {start:.0} ms, with ten words {first:.0} ms, then {:.1} ms each: {sentence}",
            (many - first) / 100.0
        );
    }
}

fn count<'a>(grammar: &'a str, engine: &'a str, jobs: &'a str) -> [&'a str; 7] {
    [
        "parse", grammar, "--count", "--engine", engine, "--jobs", jobs,
    ]
}

fn sentences_of(suite: impl AsRef<Path>) -> String {
    gpsg::Suite::load(suite)
        .unwrap()
        .cases()
        .iter()
        .map(|case| format!("{}\n", case.sentence))
        .collect()
}

fn main() {
    let bench = Bench(tempfile::tempdir().unwrap());
    if let [grammar, suite] = &std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
        .collect::<Vec<_>>()[..]
    {
        return bench.grammar(grammar, grammar, &sentences_of(suite));
    }
    let treebank = grammars::Treebank::new(30_000);
    bench.grammar(
        "A CFG of 30,000 rules",
        &bench.file("treebank.cfg", &treebank.text()),
        &treebank.sentences(100),
    );
    for name in ["german", "english"] {
        bench.grammar(name, name, &sentences_of(format!("grammars/{name}.suite")));
    }
    for grammar in ["grammars/v1/german.gpsg", "german"] {
        bench.adverbials(grammar);
    }
    bench.likeliest(
        "A PCFG with every rule of three daughters, five sentences of 40 words",
        &bench.file("dense.pcfg", &dense::pcfg(7)),
        &("a b ".repeat(20) + "\n").repeat(5),
    );
    let lexicons = [10_000, 100_000]
        .map(|words| bench.file(&format!("{words}.fcfg"), &grammars::agreement(words)));
    let sentences = grammars::agreeing_sentences(10_000, 100_000);
    let some: String = sentences.split_inclusive('\n').take(20_000).collect();
    bench.ten_times(
        "A lexicon of 10,000 and of 100,000 words",
        [(&lexicons[0], some.clone()), (&lexicons[1], some)],
    );
    let shapes = [
        ("Every bracketing", "S -> S S | 'a'", 20),
        ("A list to the left", "S -> S 'a' | 'a'", 5000),
        ("A list to the right", "S -> 'a' S | 'a'", 5000),
    ];
    for (title, rules, words) in shapes {
        let grammar = bench.file("shape.cfg", rules);
        let sentences = [words, 10 * words]
            .map(|words| (grammar.as_str(), ("a ".repeat(words) + "\n").repeat(5)));
        bench.ten_times(
            &format!(
                "{title}, five sentences of {words} and of {} words",
                10 * words
            ),
            sentences,
        );
    }
    bench.long_batch(&lexicons[0], &sentences);
    bench.translation(
        "de-en",
        "Der alte Mann gibt dem kleinen Kind heute ein Buch.",
    );
    bench.translation("en-de", "The old man gives the small child a book today.");
}
