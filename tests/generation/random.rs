//! Small random grammars over the words `a`, `b` and `c`.

use fastrand::Rng;

pub const WORDS: [&str; 3] = ["a", "b", "c"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.u32(..choices.len() as u32) as usize]
}

/// At most one of each group.
fn features(random: &mut Rng, groups: &[&[&str]]) -> String {
    let mut chosen = Vec::new();
    for group in groups {
        if random.u8(..3) == 0 {
            chosen.push(pick(random, group));
        }
    }
    if chosen.is_empty() {
        String::new()
    } else {
        format!("[{}]", chosen.join(", "))
    }
}

const F: &[&str] = &["F=p", "F=q", "F=p", "F=q", "F=?x", "~F"];
const G: &[&str] = &["+G", "-G", "G=?y"];

fn gpsg_rule(random: &mut Rng, number: usize) -> String {
    let gap = |random: &mut Rng| if random.u8(..9) == 0 { "/B" } else { "" };
    let name = if number == 0 {
        "S"
    } else {
        pick(random, &["S", "A", "B"])
    };
    let mother = format!("{name}{}{}", features(random, &[F, G]), gap(random));
    let daughter = |random: &mut Rng| match random.u8(..12) {
        0 => format!("\"{}\"", pick(random, &WORDS)),
        _ => {
            let name = pick(random, &["S", "A", "A", "B", "B", "C", "C"]);
            let category = format!(
                "{name}{}{}",
                features(random, &[F, G, &["+head"], &["+agr", "agr=g"]]),
                gap(random)
            );
            match random.u8(..12) {
                0 => format!("({category})"),
                1 => format!("{category}*"),
                _ => category,
            }
        }
    };
    let count = [0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3][usize::from(random.u8(..11))];
    let daughters: Vec<String> = (0..count).map(|_| daughter(random)).collect();
    format!(
        "rule r{number}: {mother} -> {}.\n",
        daughters.join(pick(random, &[", ", ", ", " "]))
    )
}

/// With every principle, stars, empty rules, cycles and metarules. Now and then it has an error.
pub fn gpsg(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let mut text =
        "category S, A, B, C, D. feature F: p, q. feature G: bool. feature SLASH: category. start S.\n".to_owned();
    let extras = [
        "head F.",
        "agreement G.",
        "foot SLASH.",
        "total F.",
        "lp A < B.",
        "lp [F=p] < [F=q].",
        "lp C[+G] < A.",
        "fcr A[F=p] => [+agr].",
        "fcr [F=q] => [-G].",
        "fcr B[+G] => [~F].",
        "metarule drop: A[+G] -> W, B => A[-G] -> W.",
        "metarule add: S -> W, C => S -> W, C, D.",
    ];
    for (index, extra) in extras.iter().enumerate() {
        if random.u8(..6) < if index < 3 { 4 } else { 2 } {
            text += &format!("{extra}\n");
        }
    }
    (0..random.u8(3..7)).for_each(|number| text += &gpsg_rule(random, number.into()));
    for name in ["A", "B", "C", "D", pick(random, &["A", "B", "C"])] {
        let features = features(random, &[&["F=p", "F=q", "~F"], &["+G", "-G"]]);
        text += &format!("word \"{}\": {name}{features}.\n", pick(random, &WORDS));
    }
    text
}

/// With shared variables, nested values, gaps, terminals among nonterminals, empty productions and
/// cycles.
pub fn nltk(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let category = |random: &mut Rng, name: &str| {
        let features = features(
            random,
            &[
                &["F=p", "F=q", "F=?x", "F=?x"],
                &["H=[N=1]", "H=[N=2]", "H=[N=?n]", "H=?h"],
            ],
        );
        format!(
            "{name}{features}{}",
            if random.u8(..10) == 0 { "/B" } else { "" }
        )
    };
    let mut text = "% start S\n".to_owned();
    for name in ["S", "S", "A", "A", "B", "B", "C"] {
        let daughter = |random: &mut Rng| match pick(
            random,
            &["S", "A", "B", "B", "C", "C", "", "", "", ""],
        ) {
            "" => format!("'{}'", pick(random, &WORDS)),
            name => category(random, name),
        };
        let count = [0, 1, 1, 1, 1, 2, 2, 2, 3][usize::from(random.u8(..9))];
        let daughters: Vec<String> = (0..count).map(|_| daughter(random)).collect();
        text += &format!("{} -> {}\n", category(random, name), daughters.join(" "));
    }
    text + &format!("{} -> '{}'\n", category(random, "C"), pick(random, &WORDS))
}
