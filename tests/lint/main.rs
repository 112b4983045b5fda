//! The warnings of `gpsg check`.

mod random;
mod stems;
mod worth;

use std::path::{Path, PathBuf};
use std::process::Command;

use gpsg::Grammar;

fn files(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// Standard output and standard error of a check that exits with 0.
fn check(file: &Path) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gpsg"));
    let output = command
        .current_dir(file.parent().unwrap())
        .arg("check")
        .arg(file.file_name().unwrap())
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(0), "{stderr}");
    (stdout, stderr)
}

fn assert_sound(name: &str, text: &str) {
    let warnings = Grammar::from_text(name, text)
        .unwrap_or_else(|error| panic!("{error}"))
        .warnings()
        .unwrap();
    assert!(warnings.is_empty(), "{}", warnings[0]);
}

#[test]
fn each_fault_gets_its_place_cause_and_mend() {
    for file in files("tests/lint/grammars") {
        let (stdout, stderr) = check(&file);
        assert!(
            stderr
                .split("warning: ")
                .skip(1)
                .all(|warning| warning.contains("-->") && warning.contains("help:"))
        );
        insta::with_settings!({
            snapshot_path => "../../snapshots/lint",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, { insta::assert_snapshot!(file.file_stem().unwrap().to_str().unwrap(), stderr + &stdout) });
    }
}

#[test]
fn the_bundled_grammars_have_no_warnings() {
    let is_grammar = |file: &PathBuf| {
        file.extension()
            .is_some_and(|end| end == "gpsg" || end == "fcfg" || end == "cfg")
    };
    let grammars: Vec<PathBuf> = files("grammars").into_iter().filter(is_grammar).collect();
    assert!(!grammars.is_empty());
    grammars
        .iter()
        .for_each(|file| assert_eq!(check(file).1, ""));
}

#[test]
fn idioms_are_no_faults() {
    assert_sound(
        "idioms.gpsg",
        r#"category Top, S, VP, V, NP, Adv. feature BAR: 1, 2. feature TOP, WH: bool. feature NUM: sg, pl.
        feature VFORM: fin, inf. feature SLASH: category. foot SLASH. agreement NUM. start Top.
        fcr [+WH, pl] => [~NUM].
        fcr NP[~SLASH] => [-TOP].
        lp [+TOP] < []. lp NP[+WH] < NP.
        rule Top -> S "." ("!").
        rule S -> NP[agr=subject], VP[BAR=2, agr=subject].
        rule S -> ?x @ NP S/?x.
        rule VP[BAR=2] -> VP[BAR=1], Adv*.
        rule VP[BAR=1] -> V[fin], NP[sg|pl].
        rule NP[+TOP]/NP -> .
        paradigm verb: stem: [inf]; stem + "s": [fin].
        stem "see": V verb.
        word "Kim": NP[sg]. word "often": Adv."#,
    );
    assert_sound(
        "idioms.fcfg",
        "S -> NP[ARG1=?a] VP[ARG1=?a] | NP[ARG1=?a] 'who?' VP[ARG1=?a, ARG2=x] | NP S/?x
        S/NP -> VP
        VP[ARG1=?a] -> V[ARG1=?a] PP[P=in] | V[ARG1=?a] PP[P=on] | V
        PP[P=in] -> 'in' | 'inside'
        PP -> 'there'
        NP -> 'Kim'
        V -> 'sits'",
    );
}

#[test]
fn a_cycle_that_features_break_is_none() {
    assert_sound(
        "swap.fcfg",
        "S -> A\nA[F=?x, G=stop] -> A[F=go, G=?x]\nA[F=go, G=on] -> 'a'",
    );
}

#[test]
fn many_warnings_of_a_kind_are_summed_up_with_their_lines() {
    let text: String = (0..30)
        .map(|number| format!("S -> 'a' Missing{number}\n"))
        .collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("many.cfg"), &text).unwrap();
    let (stdout, stderr) = check(&folder.path().join("many.cfg"));
    assert!(stdout.ends_with("30 warnings\n"), "{stdout}");
    assert_eq!(stderr.matches("nothing can fill").count(), 20);
    assert!(
        stderr.contains("10 more unproductive rules")
            && stderr.contains("21, 22, 23, 24, 25, 26, 27, 28, 29, 30")
    );
    assert_eq!(
        Grammar::from_text("many.cfg", &text)
            .unwrap()
            .warnings()
            .unwrap()
            .len(),
        30
    );
}

#[test]
fn a_long_chain_of_effects_has_one_cause() {
    let text: String = (0..10_000)
        .map(|number| format!("A{number} -> A{}\n", number + 1))
        .collect();
    let warnings = Grammar::from_text("chain.cfg", &text)
        .unwrap()
        .warnings()
        .unwrap();
    assert_eq!(
        warnings
            .iter()
            .map(|warning| warning.line())
            .collect::<Vec<_>>(),
        [Some(10_000)]
    );
    assert!(warnings[0].to_string().contains("9996 more"));
}

#[test]
fn a_terminal_with_a_stray_space_can_never_match() {
    let warnings = Grammar::from_text("g.cfg", "S -> 'York ' | 'Paris'")
        .unwrap()
        .warnings()
        .unwrap();
    assert_eq!(
        warnings.iter().map(|it| it.message()).collect::<Vec<_>>(),
        ["no word of a sentence can be \"York \""]
    );
}
