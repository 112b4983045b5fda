//! Whether one left side matches everything that a pattern matches.

use crate::term::pattern::{Condition, NodePattern, Pattern, Rule, Slot, Var};

/// What a variable of the general rule stands for in the specific one.
#[derive(Clone)]
enum Image<'a> {
    Slot(Slot),
    /// `None` is one child of which nothing is known.
    Children(Vec<Option<&'a Pattern>>),
}

type Items<'a> = [Option<&'a Pattern>];
type Then<'t, 'a> = &'t mut dyn FnMut(&mut Subsumer<'a>) -> bool;

/// The search gives up, and answers no, after this many pairs of patterns.
const EFFORT: usize = 100_000;

struct Subsumer<'a> {
    general: &'a Rule,
    specific: &'a Rule,
    images: Vec<Option<Image<'a>>>,
    /// Whether the general rule repeats no variable and has no condition.
    plain: bool,
    effort: usize,
}

/// Whether the left side of `general` matches wherever `part`, a pattern within `specific`, does.
pub(super) fn subsumes(general: &Rule, specific: &Rule, part: &NodePattern) -> bool {
    let Some(root) = general.left.node().filter(|root| has_features(root, part)) else { return false };
    let count = general.variables.len();
    let plain = general.conditions.is_empty()
        && general.variables.iter().all(|variable| !variable.finished)
        && general.left.occurrences(count).iter().all(|&n| n <= 1);
    let mut subsumer = Subsumer { general, specific, images: vec![None; count], plain, effort: 0 };
    subsumer.node(root, part, &mut |it| it.conditions_follow())
}

/// The test of two labels that needs no variables.
fn has_features(general: &NodePattern, specific: &NodePattern) -> bool {
    let fits = |general: Slot, specific: Slot| general.var().is_some() || general == specific;
    general.level == specific.level
        && fits(general.name, specific.name)
        && general.features.iter().all(|&(feature, slot)| specific.get(feature).is_some_and(|other| fits(slot, other)))
        && general.absent.iter().all(|feature| specific.absent.contains(feature))
}

/// Two patterns for nodes never ensure equal terms, since they leave features open.
fn ensures_equal(a: Option<&Pattern>, b: Option<&Pattern>) -> bool {
    match (a, b) {
        (Some(Pattern::Word(a)), Some(Pattern::Word(b))) => a == b,
        (Some(Pattern::Child(a) | Pattern::Run(a)), Some(Pattern::Child(b) | Pattern::Run(b))) => a == b,
        _ => false,
    }
}

fn is_run(item: &Option<&Pattern>) -> bool {
    item.is_some_and(Pattern::is_run)
}

impl<'a> Subsumer<'a> {
    fn bind(&mut self, var: Var, image: Image<'a>, then: Then<'_, 'a>) -> bool {
        match (&self.images[var], &image) {
            (None, _) => {
                self.images[var] = Some(image);
                let found = then(self);
                self.images[var] = None;
                found
            }
            (Some(Image::Slot(a)), Image::Slot(b)) => a == b && then(self),
            (Some(Image::Children(a)), Image::Children(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| ensures_equal(a, b)) && then(self)
            }
            _ => false,
        }
    }

    fn slots(&mut self, pairs: &[(Slot, Slot)], then: Then<'_, 'a>) -> bool {
        match *pairs {
            [] => then(self),
            [(Slot::Var(var), slot), ..] => self.bind(var, Image::Slot(slot), &mut |it| it.slots(&pairs[1..], then)),
            [(general, specific), ..] => general == specific && self.slots(&pairs[1..], then),
        }
    }

    fn node(&mut self, general: &'a NodePattern, specific: &'a NodePattern, then: Then<'_, 'a>) -> bool {
        if !has_features(general, specific) {
            return false;
        }
        let features = general.features.iter().filter_map(|&(feature, slot)| Some((slot, specific.get(feature)?)));
        let pairs: Vec<_> =
            features.chain([(general.name, specific.name)]).filter(|(it, _)| it.var().is_some()).collect();
        self.slots(&pairs, &mut |it| {
            if general.chain.is_some() {
                let mut lower = specific.children.iter().filter_map(Pattern::node);
                return it.children(general, specific, then) || lower.any(|lower| it.node(general, lower, then));
            }
            // The top of a chain may be a link with any children.
            let open = matches!(general.children[..], [Pattern::Run(_)]);
            (specific.chain.is_none() || open) && it.children(general, specific, then)
        })
    }

    fn children(&mut self, general: &'a NodePattern, specific: &'a NodePattern, then: Then<'_, 'a>) -> bool {
        let items: Vec<_> = specific.children.iter().map(Some).collect();
        let any_order = general.unordered
            || matches!(general.children[..], [Pattern::Run(_), Pattern::Node(_) | Pattern::Word(_), Pattern::Run(_)]);
        let order_matters = |child: &Pattern| matches!(child, Pattern::Node(_) | Pattern::Word(_));
        if specific.unordered && items.len() > 1 && !any_order && general.children.iter().any(order_matters) {
            return false;
        }
        let list = |it: &mut Self, items: &Items<'a>, then: Then<'_, 'a>| match general.unordered {
            true => it.unordered(&general.children, general.children.iter().find(|it| it.is_run()), items, then),
            false => it.ordered(&general.children, items, then),
        };
        if !self.plain {
            return list(self, &items, then);
        }
        // Without bindings to keep, each length of a run may be covered in its own way: `(?xs..., ?y)` covers
        // `("a", ?zs...)`. Lengths beyond the general side's own are all alike.
        let (fixed, open) = general.arity();
        let runs = items.iter().filter(|item| is_run(item)).count() as u32;
        let covered = list(self, &items, &mut |_| true)
            || (open
                && runs > 0
                && (fixed + 2).checked_pow(runs).is_some_and(|cases| {
                    (0..cases).all(|mut case| {
                        let mut unfolded = Vec::new();
                        for item in &items {
                            if is_run(item) {
                                unfolded.resize(unfolded.len() + case % (fixed + 2), None);
                                case /= fixed + 2;
                            } else {
                                unfolded.push(*item);
                            }
                        }
                        list(self, &unfolded, &mut |_| true)
                    })
                }));
        covered && then(self)
    }

    fn item(&mut self, general: &'a Pattern, specific: Option<&'a Pattern>, then: Then<'_, 'a>) -> bool {
        self.effort += 1;
        match (general, specific) {
            _ if self.effort > EFFORT => false,
            (_, Some(Pattern::Run(_))) => false,
            (&Pattern::Child(var), _) => self.bind(var, Image::Children(vec![specific]), then),
            (&Pattern::Word(general), Some(&Pattern::Word(specific))) => self.slots(&[(general, specific)], then),
            (Pattern::Node(general), Some(Pattern::Node(specific))) => self.node(general, specific, then),
            _ => false,
        }
    }

    fn ordered(&mut self, general: &'a [Pattern], items: &Items<'a>, then: Then<'_, 'a>) -> bool {
        match general {
            [] => items.is_empty() && then(self),
            &[Pattern::Run(var), ref rest @ ..] => (0..=items.len()).any(|length| {
                self.effort += 1;
                let image = Image::Children(items[..length].to_vec());
                self.effort <= EFFORT && self.bind(var, image, &mut |it| it.ordered(rest, &items[length..], then))
            }),
            [first, rest @ ..] => {
                !items.is_empty() && self.item(first, items[0], &mut |it| it.ordered(rest, &items[1..], then))
            }
        }
    }

    fn unordered(
        &mut self,
        general: &'a [Pattern],
        run: Option<&Pattern>,
        items: &Items<'a>,
        then: Then<'_, 'a>,
    ) -> bool {
        match (general, run) {
            ([], Some(&Pattern::Run(var))) => self.bind(var, Image::Children(items.to_vec()), then),
            ([], _) => items.is_empty() && then(self),
            ([Pattern::Run(_), rest @ ..], _) => self.unordered(rest, run, items, then),
            ([first, rest @ ..], _) => (0..items.len()).any(|index| {
                self.item(first, items[index], &mut |it| {
                    it.unordered(rest, run, &[&items[..index], &items[index + 1..]].concat(), then)
                })
            }),
        }
    }

    fn conditions_follow(&self) -> bool {
        let is_finished = |pattern: &Pattern| match *pattern {
            Pattern::Word(_) => true,
            Pattern::Child(var) | Pattern::Run(var) => self.specific.variables[var].finished,
            Pattern::Node(_) => false,
        };
        let finished = self.general.variables.iter().zip(&self.images).all(|(variable, image)| match image {
            Some(Image::Children(items)) if variable.finished => items.iter().all(|item| item.is_some_and(is_finished)),
            _ => true,
        });
        finished
            && self.general.conditions.iter().all(|condition| {
                let condition = self.translate(condition);
                condition.holds(&Slot::value) || self.specific.conditions.iter().any(|it| implies(it, &condition))
            })
    }

    /// A condition of the general rule, in the specific rule's variables.
    fn translate(&self, condition: &Condition) -> Condition {
        let slot = |slot: Slot| match slot.var().and_then(|var| self.images[var].as_ref()) {
            Some(&Image::Slot(image)) => image,
            _ => slot,
        };
        match condition {
            &Condition::Compare(a, orders, b) => Condition::Compare(slot(a), orders, slot(b)),
            Condition::All(parts) => Condition::All(parts.iter().map(|part| self.translate(part)).collect()),
            Condition::Any(parts) => Condition::Any(parts.iter().map(|part| self.translate(part)).collect()),
        }
    }
}

fn implies(given: &Condition, wanted: &Condition) -> bool {
    match (given, wanted) {
        (Condition::Any(parts), _) => parts.iter().all(|part| implies(part, wanted)),
        (_, Condition::All(parts)) => parts.iter().all(|part| implies(given, part)),
        (Condition::All(parts), _) => parts.iter().any(|part| implies(part, wanted)),
        (_, Condition::Any(parts)) => parts.iter().any(|part| implies(given, part)),
        (&Condition::Compare(a, orders, b), &Condition::Compare(c, wanted_orders, d)) => {
            let fixes = orders == [std::cmp::Ordering::Equal];
            ((a, b) == (c, d) && orders.iter().all(|order| wanted_orders.contains(order)))
                || (fixes && wanted.holds(&|slot| if slot == a { b.value() } else { slot.value() }))
        }
    }
}
