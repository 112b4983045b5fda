//! Random grammars whose metarules take no care to terminate.

use fastrand::Rng;

pub struct Sample {
    pub declarations: String,
    pub rules: Vec<String>,
    pub metarules: Vec<String>,
}

impl Sample {
    pub fn text(&self) -> String {
        format!(
            "{}{}\n{}\n",
            self.declarations,
            self.rules.join("\n"),
            self.metarules.join("\n")
        )
    }
}

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

fn category(rng: &mut Rng, names: &[&str], features: &[&str]) -> String {
    let (name, feature) = (pick(rng, names), pick(rng, features));
    if rng.bool() {
        name.to_owned()
    } else {
        format!("{name}[{feature}]")
    }
}

fn rule(rng: &mut Rng, mother: &str) -> String {
    let mother = category(rng, &[mother], &["+F", "-F", "F=?f", "G=?f"]);
    let mut daughters = vec![category(rng, &["A", "B"], &["+head", "F=?f", "+G, +head"])];
    for _ in 0..rng.usize(..3) {
        let daughter = category(rng, &["A", "B", "P"], &["+F", "-F", "F=?f", "+agr"]);
        daughters.push(if rng.usize(..10) == 0 {
            daughter + "*"
        } else {
            daughter
        });
    }
    format!("rule {mother} -> {}.", daughters.join(", "))
}

fn metarule(rng: &mut Rng, number: usize) -> String {
    let (name, names, values) = (
        pick(rng, &["S", "S", "S", "P"]),
        ["A", "B", "P"],
        ["+F", "-F", "+G", "F=?v"],
    );
    let (input, mut output) = match rng.usize(..10) {
        0 | 1 => (format!("{name}[-F]"), format!("{name}[+F]")),
        2 => (
            category(rng, &[name], &values),
            category(rng, &["S", "P"], &values),
        ),
        3 => (category(rng, &[name], &values), name.to_owned()),
        _ => (name.to_owned(), name.to_owned()),
    };
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for tag in ["?x", "?y"].into_iter().take(rng.usize(..3)) {
        inputs.push(format!("{tag} @ {}", category(rng, &names, &values)));
        match rng.usize(..7) {
            0..3 => outputs.push(tag.to_owned()),
            3 => outputs.push(format!("{tag} @ [{}]", pick(rng, &values))),
            4 if !output.contains('/') => output = format!("{output}/{tag}"),
            _ => {}
        }
    }
    outputs.extend((0..[0, 0, 1, 1, 1, 2][rng.usize(..6)]).map(|_| category(rng, &names, &values)));
    if rng.usize(..8) > 0 {
        inputs.push("W".to_owned());
        outputs.extend((rng.usize(..12) > 0).then(|| "W".to_owned()));
    }
    format!(
        "metarule m{number}: {input} -> {} => {output} -> {}.",
        inputs.join(", "),
        outputs.join(", ")
    )
}

pub fn sample(seed: u64) -> Sample {
    let rng = &mut Rng::with_seed(seed);
    let declarations = format!(
        "category S, P, A, B. feature F, G: bool. feature SLASH: category. head F. agreement G. foot SLASH. start S.
         word \"a\": A. word \"b\": B[-F]. word \"c\": A[+F, +G]. word \"c\": P. {} {}\n",
        pick(rng, &["", "lp A < B.", "lp [+F] < [-F].", "lp B < P."]),
        pick(rng, &["", "fcr [+F] => [+G].", "rule S -> ?x @ P S/?x.", "rule P/P -> ."]),
    );
    let rules = ["S", "S", "P"].map(|mother| rule(rng, mother)).to_vec();
    let metarules = (0..rng.usize(1..4))
        .map(|number| metarule(rng, number))
        .collect();
    Sample {
        declarations,
        rules,
        metarules,
    }
}

/// Every sentence of up to so many words.
pub fn sentences(longest: u32) -> Vec<String> {
    let spell = |length, number: usize| {
        (0..length)
            .map(|place| ["a", "b", "c"][number / 3usize.pow(place) % 3])
            .collect::<Vec<_>>()
    };
    (1..=longest)
        .flat_map(|length| {
            (0..3usize.pow(length)).map(move |number| spell(length, number).join(" "))
        })
        .collect()
}
