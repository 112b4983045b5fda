//! Small random grammars, as data for the reference and as text for gpsg.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

pub const FEATURES: [&str; 6] = ["cat", "agr", "F", "G", "PAS", "SLASH"];
pub const CAT: usize = 0;
pub const AGR: usize = 1;
pub const F: usize = 2;
pub const G: usize = 3;
pub const PAS: usize = 4;
pub const SLASH: usize = 5;
pub const VALUES: [&[&str]; 6] = [
    &["S", "P", "A", "B"],
    &["+", "-", "one"],
    &["a", "b"],
    &["c", "d", "e"],
    &["+", "-"],
    &[],
];
pub const WORDS: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Atom(&'static str),
    Variable(usize),
    Category(Box<Pattern>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern {
    pub features: BTreeMap<usize, Value>,
    pub tag: Option<usize>,
    pub head: bool,
    pub optional: bool,
    pub starred: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    pub mother: Pattern,
    pub daughters: Vec<Pattern>,
    pub ordered: bool,
}

/// Each has the input `mother -> daughter, W`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Drop,
    Gap,
    /// `[-PAS]` becomes `[+PAS]`, and the daughter gets `F=a` and an optional sister B.
    Passive,
    AddB,
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub head: Vec<usize>,
    pub agreement: Vec<usize>,
    pub foot: Vec<usize>,
    pub total: Vec<usize>,
    pub start: Pattern,
    pub rules: Vec<Rule>,
    pub metarules: Vec<(Change, &'static str, &'static str)>,
    pub finite: bool,
    pub fcrs: Vec<[Pattern; 2]>,
    pub lps: Vec<[Pattern; 2]>,
    pub words: Vec<(&'static str, Pattern)>,
}

pub fn named(name: &'static str) -> Pattern {
    Pattern {
        features: [(CAT, Value::Atom(name))].into(),
        ..Pattern::default()
    }
}

struct Dice(Rng);

impl Dice {
    fn chance(&mut self, percent: u32) -> bool {
        self.0.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.0.usize(..items.len())]
    }

    fn subset(&mut self, items: &[usize], percent: u32) -> Vec<usize> {
        let mut subset: Vec<usize> = items
            .iter()
            .copied()
            .filter(|_| self.chance(percent))
            .collect();
        self.0.shuffle(&mut subset);
        subset
    }

    fn atom(&mut self, feature: usize) -> Value {
        Value::Atom(if self.chance(12) {
            "~"
        } else {
            self.pick(VALUES[feature])
        })
    }

    /// Variables are numbered so that each belongs to one feature.
    fn category(&mut self, names: &[&'static str], atoms: u32, variables: u32) -> Pattern {
        let mut pattern = named(self.pick(names));
        for feature in [F, G] {
            if self.chance(variables) {
                pattern.features.insert(
                    feature,
                    Value::Variable(2 * feature + usize::from(self.chance(15))),
                );
            } else if self.chance(atoms) {
                pattern.features.insert(feature, self.atom(feature));
            }
        }
        pattern
    }

    fn member(&mut self, names: &[&'static str]) -> Pattern {
        let mut pattern = self.category(names, 15, 25);
        if self.chance(35) {
            pattern
                .features
                .insert(AGR, Value::Atom(self.pick(&["+", "+", "one"])));
        }
        if self.chance(7) {
            let mut gap = self.category(&["P", "A"], 20, 20);
            gap.features
                .extend(self.chance(40).then_some((AGR, Value::Atom("one"))));
            let options = [
                Value::Category(gap.into()),
                Value::Variable(2 * SLASH),
                Value::Atom("~"),
            ];
            pattern
                .features
                .insert(SLASH, options[self.0.usize(..3)].clone());
        }
        pattern
    }

    fn rule(&mut self, mother: &'static str) -> Rule {
        let count = self.pick(&[1, 2, 2, 2, 3]);
        let daughters = (0..count).map(|index| {
            let names: &[&str] = if index == 0 {
                &["A", "B"]
            } else {
                &["A", "B", "P", "P", "S"]
            };
            let (optional, head) = (index > 0 && self.chance(20), self.chance(45));
            Pattern {
                head,
                optional,
                starred: index > 0 && !optional && self.chance(15),
                ..self.member(names)
            }
        });
        Rule {
            daughters: daughters.collect(),
            mother: self.member(&[mother]),
            ordered: count > 1 && self.chance(25),
        }
    }

    /// A side of an FCR or an LP statement: one or two values.
    fn condition(&mut self, named: u32) -> Pattern {
        let mut pattern = Pattern::default();
        if self.chance(named) {
            pattern
                .features
                .insert(CAT, Value::Atom(self.pick(VALUES[CAT])));
        }
        while pattern.features.is_empty() || self.chance(35) {
            let feature = self.pick(&[F, G]);
            pattern.features.insert(feature, self.atom(feature));
        }
        pattern
    }

    fn fcr(&mut self) -> [Pattern; 2] {
        let with = |feature, value| Pattern {
            features: [(feature, value)].into(),
            ..Pattern::default()
        };
        let slashed = |inner: Pattern| with(SLASH, Value::Category(inner.into()));
        match self.0.u32(..10) {
            0 | 1 => [
                self.condition(50),
                with(AGR, Value::Atom(self.pick(&["+", "one"]))),
            ],
            2 => [
                slashed(with(F, Value::Variable(0))),
                with(F, Value::Variable(0)),
            ],
            3 => [slashed(self.condition(30)), self.condition(0)],
            _ => [self.condition(50), self.condition(0)],
        }
    }

    fn lp(&mut self) -> [Pattern; 2] {
        [self.condition(55), self.condition(55)]
    }
}

impl Grammar {
    /// One A and any number of Bs, by a star or by a metarule. The Bs differ, also in their FOOT
    /// values.
    pub fn flat(seed: u64) -> Grammar {
        let mut grammar = Grammar::random(seed, false);
        let mut dice = Dice(Rng::with_seed(!seed));
        let mut daughters = vec![Pattern {
            head: dice.chance(50),
            ..dice.member(&["A"])
        }];
        if dice.chance(50) {
            daughters.push(Pattern {
                starred: true,
                ..dice.member(&["B"])
            });
        } else {
            grammar.metarules.push((Change::AddB, "S", "A"));
        }
        grammar.rules = vec![Rule {
            mother: dice.category(&["S"], 10, 25),
            daughters,
            ordered: false,
        }];
        grammar.foot = [vec![SLASH], dice.subset(&[G], 30)].concat();
        grammar.start = named("S");
        for (number, &feature) in grammar.foot.iter().enumerate() {
            grammar
                .start
                .features
                .insert(feature, Value::Variable(number));
        }
        grammar.lps.extend([dice.lp(), dice.lp()]);
        grammar.words = vec![("x", dice.category(&["A"], 20, 10))];
        for word in ["y", "z", "z"] {
            let mut entry = dice.category(&["B"], 40, 15);
            if dice.chance(40) {
                let gap = dice.category(&["P"], 35, 25);
                entry.features.insert(SLASH, Value::Category(gap.into()));
            }
            grammar.words.push((word, entry));
        }
        grammar
    }

    pub fn random(seed: u64, with_metarules: bool) -> Grammar {
        let mut dice = Dice(Rng::with_seed(seed));
        let mut rules: Vec<Rule> = ["S", "S", "S", "P", "P"]
            .map(|mother| dice.rule(mother))
            .into();
        let gap = |filler: &'static str| Value::Category(named(filler).into());
        if dice.chance(50) {
            let mut clause = named("S");
            clause.features.insert(SLASH, Value::Variable(0));
            let filler = Pattern {
                tag: Some(0),
                ..dice.member(&["P", "A"])
            };
            rules.push(Rule {
                mother: named("S"),
                daughters: vec![filler, clause],
                ordered: with_metarules || dice.chance(70),
            });
        }
        // With an empty starred daughter there is no end to the trees, and so nothing to compare.
        let repeats_p = rules
            .iter()
            .flat_map(|rule| &rule.daughters)
            .any(|it| it.starred && it.features[&CAT] == Value::Atom("P"));
        if dice.chance(35) && !repeats_p {
            let mut trace = dice.category(&["P"], 20, 0);
            trace
                .features
                .extend(dice.chance(70).then(|| (SLASH, gap("P"))));
            rules.push(Rule {
                mother: trace,
                daughters: Vec::new(),
                ordered: false,
            });
        }
        let changes = [Change::Drop, Change::Gap, Change::Passive, Change::AddB];
        let metarules = changes.into_iter().filter_map(|change| {
            let daughter = dice.pick(if change == Change::AddB {
                &["A"]
            } else {
                &["A", "P"][..]
            });
            let metarule = (change, dice.pick(&["S", "P"]), daughter);
            (with_metarules && dice.chance(45)).then_some(metarule)
        });
        Grammar {
            metarules: metarules.collect(),
            rules,
            finite: with_metarules && dice.chance(20),
            head: dice.subset(&[F, G], 60),
            agreement: dice.subset(&[F, G], 50),
            foot: [dice.subset(&[SLASH], 90), dice.subset(&[G], 10)].concat(),
            total: dice.subset(&[F, G], 25),
            start: dice.category(&["S"], 10, 0),
            fcrs: (0..dice.0.u32(..4)).map(|_| dice.fcr()).collect(),
            lps: (0..dice.0.u32(..4)).map(|_| dice.lp()).collect(),
            words: [("x", "A"), ("y", "B"), ("z", "A"), ("z", "B"), ("x", "A")]
                .map(|(word, name)| (word, dice.category(&[name], 30, 5)))
                .into(),
        }
    }

    pub fn text(&self) -> String {
        let mut text = "category S, P, A, B.\nfeature F: a, b.\nfeature G: c, d, e.\nfeature PAS: bool.\nfeature SLASH: category.\n".to_owned();
        let sets = [
            ("head", &self.head),
            ("agreement", &self.agreement),
            ("foot", &self.foot),
            ("total", &self.total),
        ];
        for (name, set) in sets.into_iter().filter(|(_, set)| !set.is_empty()) {
            writeln!(
                text,
                "{name} {}.",
                set.iter()
                    .map(|&feature| FEATURES[feature])
                    .collect::<Vec<_>>()
                    .join(", ")
            )
            .unwrap();
        }
        writeln!(
            text,
            "start {}.{}",
            self.start.text(),
            if self.finite { "\nclosure finite." } else { "" }
        )
        .unwrap();
        for Rule {
            mother,
            daughters,
            ordered,
        } in &self.rules
        {
            let daughters: Vec<String> = daughters.iter().map(Pattern::text).collect();
            writeln!(
                text,
                "rule {} -> {}.",
                mother.text(),
                daughters.join(if *ordered { " " } else { ", " })
            )
            .unwrap();
        }
        for (change, m, d) in &self.metarules {
            match change {
                Change::Drop => writeln!(text, "metarule {m} -> {d}, B, W => {m} -> B, W."),
                Change::Gap => writeln!(text, "metarule {m} -> ?x @ {d}, B, W => {m}/?x -> B, W."),
                Change::Passive => writeln!(
                    text,
                    "metarule {m}[-PAS] -> {d}, W => {m}[+PAS] -> {d}[F=a], W, (B)."
                ),
                Change::AddB => writeln!(text, "metarule {m} -> {d}, W => {m} -> {d}, W, B."),
            }
            .unwrap();
        }
        self.fcrs
            .iter()
            .for_each(|[a, b]| writeln!(text, "fcr {} => {}.", a.text(), b.text()).unwrap());
        self.lps
            .iter()
            .for_each(|[a, b]| writeln!(text, "lp {} < {}.", a.text(), b.text()).unwrap());
        self.words.iter().for_each(|(word, category)| {
            writeln!(text, "word \"{word}\": {}.", category.text()).unwrap()
        });
        text
    }
}

impl Pattern {
    fn text(&self) -> String {
        let features = self.features.iter().map(|(&feature, value)| match value {
            Value::Atom(atom) => format!("{}={atom}", FEATURES[feature]),
            Value::Variable(variable) => format!("{}=?v{variable}", FEATURES[feature]),
            Value::Category(inner) => format!("{}={}", FEATURES[feature], inner.text()),
        });
        let features: Vec<String> = features
            .chain(self.head.then(|| "+head".to_owned()))
            .collect();
        let text = format!(
            "{}[{}]",
            self.tag
                .map(|tag| format!("?v{tag} @ "))
                .unwrap_or_default(),
            features.join(", ")
        );
        if self.optional {
            format!("({text})")
        } else {
            text + if self.starred { "*" } else { "" }
        }
    }
}
