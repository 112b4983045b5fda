//! Rules and words that no tree can have: illegal, unproductive and unreachable ones.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::blame::{Blamed, Causes};
use super::findings::{Findings, WarningKind, some_of};
use super::legality::{Judged, Legality};
use super::nearest::{brief, near_offer, near_want};
use super::usage::{RuleUse, START, Usage, WordUse, obligatory};
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::error::Result;
use crate::model::category::{Category, Feature};
use crate::model::grammar::{Fcr, Origin, quote};

/// What one written rule or word stands for, by optional daughters, metarules, alternatives and
/// paradigms.
type Readings<'u, T> = Vec<&'u T>;

/// The FCRs that reject a category, and the entries that have it.
type Illegal<'u> = (Vec<Fcr>, Readings<'u, WordUse<'u>>);

fn grouped<'u, T>(
    items: impl Iterator<Item = &'u T>,
    place: fn(&T) -> &Place,
) -> Vec<Readings<'u, T>> {
    let mut groups: IndexMap<_, Readings<T>, FxBuildHasher> = IndexMap::default();
    for item in items {
        let place = place(item);
        groups
            .entry((place.source.name(), place.span.clone()))
            .or_default()
            .push(item);
    }
    groups.into_values().collect()
}

fn origin<'u>(statement: &[&'u RuleUse]) -> &'u Origin {
    &statement[0].rule.origin
}

struct UselessCheck<'u> {
    usage: &'u Usage<'u>,
    legality: &'u Legality<'u>,
    statements: Vec<Readings<'u, RuleUse<'u>>>,
    words: Vec<Readings<'u, WordUse<'u>>>,
    findings: &'u mut Findings,
}

pub(super) fn check(usage: &Usage, legality: &Legality, findings: &mut Findings) -> Result<()> {
    let statements = grouped(usage.rules.iter().filter(|rule| rule.counts()), |rule| {
        &rule.rule.origin.place
    });
    let words = usage
        .words
        .iter()
        .filter(|word| usage.model.terminal(&word.entry.category).is_none());
    let mut check = UselessCheck {
        usage,
        legality,
        statements,
        words: grouped(words, |word| &word.entry.place),
        findings,
    };
    check.illegal_rules()?;
    check.illegal_words()?;
    check.unproductive();
    check.unfilled_options();
    // If no sentence can start, everything is out of reach.
    if check.start()? {
        check.unreachable();
    }
    Ok(())
}

impl UselessCheck<'_> {
    fn text(&self, category: &Category) -> String {
        brief(self.usage.model, category)
    }

    fn illegal(&self, message: String, place: &Place, culprits: &[Fcr]) -> Diagnostic {
        let mut warning = Diagnostic::warning(message).at(place.clone());
        let vocabulary = &self.usage.model.vocabulary;
        let mut looked_at = culprits
            .iter()
            .flat_map(|fcr| &fcr.condition.features)
            .map(|&(feature, _)| feature);
        if culprits.len() > 1
            && let Some(total) = looked_at.find(|&feature| vocabulary.is_total(feature))
        {
            let name = vocabulary.feature_name(total);
            warning = warning.note(format!("`{name}` is total, so it must take a value"));
        }
        match culprits {
            [] => warning
                .help("categories with the same tag are one category, so their values must unify"),
            _ => self
                .legality
                .cite(warning, culprits)
                .help("change the category, or make the FCR more specific"),
        }
    }

    fn illegal_rules(&mut self) -> Result<()> {
        let mut legal: FxHashSet<&Category> = FxHashSet::default();
        'statements: for statement in &self.statements {
            let place = &origin(statement).place;
            let rule = statement[0].rule;
            // Of the alternatives of a category, one that is legal is enough.
            let basic = statement
                .iter()
                .map(|used| used.rule)
                .filter(|rule| rule.metarules.is_empty());
            let mut namesakes: IndexMap<_, IndexSet<&Category>> = IndexMap::new();
            let is_rescued = statement
                .iter()
                .any(|used| used.is_legal && !used.rule.metarules.is_empty());
            for rule in basic {
                if is_rescued || self.usage.model.fcrs.is_empty() {
                    break;
                }
                let written =
                    std::iter::once(&rule.mother).chain(rule.daughters.iter().map(|d| &d.category));
                for (index, category) in written.enumerate() {
                    namesakes
                        .entry((index == 0, category.atom(Feature::CAT)))
                        .or_default()
                        .insert(category);
                }
            }
            'names: for alternatives in namesakes.values() {
                let mut culprits = Vec::new();
                for &category in alternatives.iter().rev() {
                    let is_known = legal.contains(category);
                    let found = if is_known {
                        None
                    } else {
                        self.legality
                            .culprits(Judged::Together(&[category]), place)?
                    };
                    let Some(found) = found else {
                        legal.insert(category);
                        continue 'names;
                    };
                    culprits = found;
                }
                let warning = self.illegal(
                    format!("`{}` is an illegal category", self.text(alternatives[0])),
                    place,
                    &culprits,
                );
                self.findings.add(WarningKind::Illegal, place, warning);
                continue 'statements;
            }
            if statement.iter().all(|used| !used.is_legal) {
                let culprits = self
                    .legality
                    .culprits(Judged::Together(&obligatory(rule)), place)?;
                let message = "the categories of this rule are illegal together".to_owned();
                let warning = self.illegal(message, place, &culprits.unwrap_or_default());
                self.findings.add(WarningKind::Illegal, place, warning);
            }
        }
        Ok(())
    }

    fn illegal_words(&mut self) -> Result<()> {
        let mut verdicts: IndexMap<&Category, Option<Illegal>, FxBuildHasher> = IndexMap::default();
        for entries in &self.words {
            for WordUse { entry, .. } in entries {
                if !verdicts.contains_key(&entry.category) {
                    let culprits = self
                        .legality
                        .culprits(Judged::Word(&entry.category), &entry.place)?;
                    verdicts.insert(
                        &entry.category,
                        culprits.map(|culprits| (culprits, Vec::new())),
                    );
                }
            }
            let legal = entries
                .iter()
                .filter(|word| verdicts[&word.entry.category].is_none());
            let mut settled: FxHashSet<&str> = legal.map(|word| &*word.entry.word).collect();
            for &word in entries {
                if settled.insert(&word.entry.word)
                    && let Some((_, words)) = &mut verdicts[&word.entry.category]
                {
                    words.push(word);
                }
            }
        }
        for (category, (culprits, words)) in verdicts
            .iter()
            .filter_map(|(key, verdict)| Some((key, verdict.as_ref()?)))
        {
            let Some(place) = words.first().map(|word| &word.entry.place) else {
                continue;
            };
            let forms = some_of(words.iter().map(|word| quote(&word.entry.word)));
            let warning = self.illegal(
                format!(
                    "the category `{}` of {forms} is illegal",
                    self.text(category)
                ),
                place,
                culprits,
            );
            self.findings.add(WarningKind::Illegal, place, warning);
            for word in words {
                self.findings.claim(&word.entry.place);
            }
        }
        Ok(())
    }

    /// Whether anything can be the root of a tree.
    fn start(&mut self) -> Result<bool> {
        let model = self.usage.model;
        let Some(place) = &model.start_place else {
            return Ok(true);
        };
        let start = self.text(&model.start);
        let (kind, warning) = match self
            .legality
            .culprits(Judged::Together(&[&self.usage.wants[START]]), place)?
        {
            Some(culprits) => (
                WarningKind::Illegal,
                self.illegal(
                    format!("the start category `{start}` is illegal"),
                    place,
                    &culprits,
                ),
            ),
            None if self.usage.fillers[START].is_empty() => {
                let warning = Diagnostic::warning(format!(
                    "no rule or word fits the start category `{start}`"
                ));
                let warning = warning.label(place.clone(), "so no sentence has an analysis");
                (
                    WarningKind::Unproductive,
                    near_offer(self.usage, START, warning),
                )
            }
            None => return Ok(true),
        };
        self.findings.add(kind, place, warning);
        Ok(false)
    }

    fn unfilled(&self, used: &RuleUse, daughter: usize, effect: &str) -> Diagnostic {
        let written = &used.rule.daughters[daughter].category;
        let text = self.text(if written.has_variables() {
            &self.usage.wants[used.wants[daughter]]
        } else {
            written
        });
        let warning = Diagnostic::warning(format!("nothing can fill the daughter `{text}`"));
        near_offer(
            self.usage,
            used.wants[daughter],
            warning.label(used.rule.origin.place.clone(), effect),
        )
    }

    fn unproductive(&mut self) {
        let usage = self.usage;
        let is_filled = &usage.is_productive;
        let is_stuck = |used: &&RuleUse| used.needs().any(|want| !is_filled[want]);
        let is_dead =
            |rules: &&Readings<RuleUse>| rules.iter().all(|used| used.is_legal && is_stuck(used));
        let dead: Vec<&Readings<RuleUse>> = self.statements.iter().filter(is_dead).collect();
        let lacking = |rules: &[&RuleUse]| {
            let mut basic = rules
                .iter()
                .enumerate()
                .filter(|(_, used)| used.rule.metarules.is_empty());
            basic.find_map(|(index, used)| {
                let lacks = |&d: &usize| {
                    !used.rule.daughters[d].starred && usage.fillers[used.wants[d]].is_empty()
                };
                Some((index, (0..used.wants.len()).find(lacks)?))
            })
        };
        let mut causes = Causes::new(dead.len(), usage);
        for (index, rules) in dead.iter().enumerate() {
            for used in *rules {
                causes.offers(index, used.offer);
            }
            // A daughter that nothing fits is a cause in itself.
            if lacking(rules).is_some() {
                continue;
            }
            for want in rules.iter().flat_map(|used| used.needs()) {
                if !is_filled[want] {
                    causes.wants(index, want);
                }
            }
        }
        for Blamed { roots, effects } in causes.blame_daughters() {
            let rules = dead[roots[0]];
            let place = &origin(rules).place;
            let used = rules[0];
            let warning = match lacking(rules) {
                Some((index, daughter)) => {
                    self.unfilled(rules[index], daughter, "so this rule is unproductive")
                }
                None => {
                    let stuck = used
                        .wants
                        .iter()
                        .zip(&used.rule.daughters)
                        .find(|&(&w, d)| !is_filled[w] && !d.starred);
                    let (_, stuck) = stuck.expect("a dead rule has a daughter that is not filled");
                    let text = self.text(&stuck.category);
                    let warning = Diagnostic::warning(format!(
                        "the daughter `{text}` never comes down to words"
                    ));
                    let mut warning = warning.label(place.clone(), "so this rule is unproductive");
                    for &other in roots[1..].iter().take(3) {
                        warning =
                            warning.label(origin(dead[other]).place.clone(), "this is no way out");
                    }
                    warning.help(format!(
                        "add a word or a rule for `{text}` that ends the recursion"
                    ))
                }
            };
            let effects: Vec<&Origin> = roots
                .iter()
                .skip(4)
                .chain(&effects)
                .map(|&other| origin(dead[other]))
                .collect();
            let warning = with_effects(warning, "unproductive", &effects, &IndexSet::new());
            self.findings.add(WarningKind::Unproductive, place, warning);
        }
    }

    /// An optional or starred daughter that nothing fills, in a rule that can do without it.
    fn unfilled_options(&mut self) {
        let has_filler = |want: usize| !self.usage.fillers[want].is_empty();
        for statement in &self.statements {
            let basic = || {
                statement
                    .iter()
                    .filter(|used| used.rule.metarules.is_empty())
            };
            let daughters = || {
                basic()
                    .flat_map(|&used| (0..used.wants.len()).map(move |daughter| (used, daughter)))
            };
            let Some(whole) = basic()
                .filter(|used| used.needs().all(has_filler))
                .map(|used| used.needs().count())
                .max()
            else {
                continue;
            };
            let is_option = |used: &RuleUse, d: usize| {
                used.rule.daughters[d].starred || used.needs().count() > whole
            };
            if let Some((used, daughter)) =
                daughters().find(|&(used, d)| !has_filler(used.wants[d]) && is_option(used, d))
            {
                let warning = self.unfilled(used, daughter, "so it is always left out");
                self.findings
                    .add(WarningKind::Unproductive, &used.rule.origin.place, warning);
            }
        }
    }

    fn unreachable(&mut self) {
        let usage = self.usage;
        let is_reached = &usage.is_reachable;
        let rules: Vec<_> = self
            .statements
            .iter()
            .filter(|all| all.iter().all(|used| !is_reached[used.offer]))
            .collect();
        // Words of one category are one case.
        let mut classes: IndexMap<usize, Vec<&Readings<WordUse>>> = IndexMap::new();
        for entries in self.words.iter().filter(|all| {
            all.iter()
                .all(|word| word.is_legal && !is_reached[word.offer])
        }) {
            classes.entry(entries[0].offer).or_default().push(entries);
        }
        let mut causes = Causes::new(rules.len() + classes.len(), usage);
        for (index, all) in rules.iter().enumerate() {
            for used in *all {
                causes.offers(index, used.offer);
                for &want in &used.wants {
                    causes.wants(index, want);
                }
            }
        }
        for (index, class) in classes.values().enumerate() {
            for word in class.iter().copied().flatten() {
                causes.offers(rules.len() + index, word.offer);
            }
        }
        let words = |index: usize| {
            classes[index - rules.len()]
                .iter()
                .map(|entries| quote(&entries[0].entry.stem))
        };
        let usable_words = std::cell::OnceCell::new();
        for Blamed { roots, effects } in causes.blame_mothers() {
            let Some(statement) = rules.get(roots[0]) else {
                let class = &classes[roots[0] - rules.len()];
                let WordUse { entry, offer, .. } = class[0][0];
                let usable = usable_words.get_or_init(|| {
                    let reached = usage.words.iter().filter(|word| is_reached[word.offer]);
                    reached
                        .map(|word| &*word.entry.word)
                        .collect::<FxHashSet<&str>>()
                });
                let has_others = class.iter().any(|all| usable.contains(&*all[0].entry.word));
                let which = if has_others { "this entry for " } else { "" };
                let warning = Diagnostic::warning(format!(
                    "no rule can use {which}{}",
                    some_of(words(roots[0]))
                ));
                let warning = warning.label(
                    entry.place.clone(),
                    format!("no daughter fits `{}`", self.text(&entry.category)),
                );
                self.findings.add(
                    WarningKind::Word,
                    &entry.place,
                    near_want(usage, *offer, warning),
                );
                continue;
            };
            let place = &origin(statement).place;
            let mother = self.text(&statement[0].rule.mother);
            let warning = Diagnostic::warning("this rule is unreachable");
            let warning = warning.label(
                place.clone(),
                format!("nothing leads from the start category to `{mother}`"),
            );
            let (others, lost): (Vec<usize>, Vec<usize>) = roots[1..]
                .iter()
                .chain(&effects)
                .partition(|&&other| other < rules.len());
            let others: Vec<&Origin> = others
                .into_iter()
                .map(|other| origin(rules[other]))
                .collect();
            let warning = with_effects(
                warning,
                "unreachable",
                &others,
                &lost.into_iter().flat_map(words).collect(),
            );
            self.findings.add(
                WarningKind::Unreachable,
                place,
                near_want(usage, statement[0].offer, warning),
            );
        }
    }
}

fn with_effects(
    warning: Diagnostic,
    fault: &str,
    rules: &[&Origin],
    words: &IndexSet<String>,
) -> Diagnostic {
    let name = |index: usize| {
        rules.get(index).map_or_else(
            || words[index - rules.len()].clone(),
            |r| r.describe("rule"),
        )
    };
    match rules.len() + words.len() {
        0 => warning,
        count => warning.note(format!(
            "also {fault} because of it: {}",
            some_of((0..count).map(name))
        )),
    }
}
