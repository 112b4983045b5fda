//! Whether one left side matches everything that a pattern matches.

use crate::model::term::level::Definition;
use crate::model::term::pattern::{
    Condition, NodePattern, Pattern, RewriteRule, ValuePattern, Var,
};

/// What a variable of the general rule stands for in the specific one.
#[derive(Clone)]
enum Image<'a> {
    Slot(ValuePattern),
    /// `None` is one child of which nothing is known.
    Children(Vec<Option<&'a Pattern>>),
}

/// One child of a finished run, of which nothing else is known.
static FINISHED_CHILD: Pattern = Pattern::Child(NO_VARIABLE);
const NO_VARIABLE: Var = Var::MAX;

type Items<'a> = [Option<&'a Pattern>];
type OnCover<'t, 'a> = &'t mut dyn FnMut(&mut Subsumer<'a>) -> bool;

struct Subsumer<'a> {
    definition: &'a Definition,
    general: &'a RewriteRule,
    specific: &'a RewriteRule,
    images: Vec<Option<Image<'a>>>,
    /// What each link of a chain has for a variable that may differ from link to link.
    links: Vec<(Var, ValuePattern)>,
    /// Whether the general rule repeats no variable and has no condition.
    plain: bool,
    /// How many more steps the search may take.
    steps: usize,
}

/// Whether the left side of `general` matches wherever `part`, a pattern within `specific`, does.
/// `None` if `steps` are too few to tell.
pub(super) fn subsumes(
    definition: &Definition,
    general: &RewriteRule,
    specific: &RewriteRule,
    part: &NodePattern,
    steps: usize,
) -> Option<bool> {
    let root = match general.left.node() {
        Some(root) if has_features(root, part) => root,
        _ => return Some(false),
    };
    let count = general.variables.len();
    let plain = general.conditions.is_empty()
        && general.variables.iter().all(|variable| !variable.finished)
        && general.left.occurrences(count).iter().all(|&n| n <= 1);
    let mut subsumer = Subsumer {
        definition,
        links: Vec::new(),
        general,
        specific,
        images: vec![None; count],
        plain,
        steps,
    };
    let found = subsumer.node(root, part, &mut |it| it.conditions_follow());
    if found || subsumer.steps > 0 {
        Some(found)
    } else {
        None
    }
}

/// The test of two labels that needs no variables.
fn has_features(general: &NodePattern, specific: &NodePattern) -> bool {
    let fits = |general: ValuePattern, specific: ValuePattern| {
        general.var().is_some() || general == specific
    };
    general.level == specific.level
        && fits(general.name, specific.name)
        && general
            .features
            .iter()
            .all(|&(feature, slot)| specific.get(feature).is_some_and(|other| fits(slot, other)))
        && general
            .absent
            .iter()
            .all(|feature| specific.absent.contains(feature))
}

/// Two patterns for nodes never ensure equal terms, since they leave features open.
fn ensures_equal(a: Option<&Pattern>, b: Option<&Pattern>) -> bool {
    match (a, b) {
        (Some(Pattern::Word(a)), Some(Pattern::Word(b))) => a == b,
        (Some(Pattern::Child(a) | Pattern::Run(a)), Some(Pattern::Child(b) | Pattern::Run(b))) => {
            a == b && *a != NO_VARIABLE
        }
        _ => false,
    }
}

fn is_run(item: &Option<&Pattern>) -> bool {
    item.is_some_and(Pattern::is_run)
}

impl<'a> Subsumer<'a> {
    fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    fn bind(&mut self, var: Var, image: Image<'a>, then: OnCover<'_, 'a>) -> bool {
        match (&self.images[var], &image) {
            (None, _) => {
                self.images[var] = Some(image);
                let found = then(self);
                self.images[var] = None;
                found
            }
            (Some(Image::Slot(a)), Image::Slot(b)) => a == b && then(self),
            (Some(Image::Children(a)), Image::Children(b)) => {
                a.len() == b.len()
                    && a.iter().zip(b).all(|(&a, &b)| ensures_equal(a, b))
                    && then(self)
            }
            _ => false,
        }
    }

    fn slots(&mut self, pairs: &[(ValuePattern, ValuePattern)], then: OnCover<'_, 'a>) -> bool {
        match *pairs {
            [] => then(self),
            [(ValuePattern::Var(var), slot), ..] if self.general.variables[var].per_link => {
                self.links.push((var, slot));
                let found = self.slots(&pairs[1..], then);
                self.links.pop();
                found
            }
            [(ValuePattern::Var(var), slot), ..] => self.bind(var, Image::Slot(slot), &mut |it| {
                it.slots(&pairs[1..], then)
            }),
            [(general, specific), ..] => general == specific && self.slots(&pairs[1..], then),
        }
    }

    fn node(
        &mut self,
        general: &'a NodePattern,
        specific: &'a NodePattern,
        then: OnCover<'_, 'a>,
    ) -> bool {
        if !has_features(general, specific) {
            return false;
        }
        let features = general
            .features
            .iter()
            .filter_map(|&(feature, slot)| Some((slot, specific.get(feature)?)));
        let pairs: Vec<_> = features
            .chain([(general.name, specific.name)])
            .filter(|(it, _)| it.var().is_some())
            .collect();
        // A named variable wants one value in all links, which a chain whose links may differ
        // lacks.
        let is_per_link = |rule: &RewriteRule, it: ValuePattern| {
            it.var().is_some_and(|var| rule.variables[var].per_link)
        };
        let wants_too_much = pairs.iter().any(|&(wanted, given)| {
            !is_per_link(self.general, wanted) && is_per_link(self.specific, given)
        });
        self.slots(&pairs, &mut |it| {
            if general.chain.is_some() && !wants_too_much {
                let mut lower = specific.children.iter().filter_map(Pattern::node);
                return it.children(general, specific, then)
                    || lower.any(|lower| it.node(general, lower, then));
            }
            // The top of a chain may be a link with any children.
            let open = matches!(general.children[..], [Pattern::Run(_)]);
            (specific.chain.is_none() || open) && it.children(general, specific, then)
        })
    }

    /// Each order of unordered children may be covered in its own way.
    fn children(
        &mut self,
        general: &'a NodePattern,
        specific: &'a NodePattern,
        then: OnCover<'_, 'a>,
    ) -> bool {
        let items: Vec<_> = specific.children.iter().map(Some).collect();
        let is_blind = match &general.children[..] {
            [Pattern::Run(_), _, Pattern::Run(_)] => true,
            all => all
                .iter()
                .all(|child| matches!(child, Pattern::Child(_) | Pattern::Run(_))),
        };
        if !specific.unordered || general.unordered || (is_blind && self.plain) {
            let has_run = items.iter().any(is_run);
            return self.list(general, &items, then)
                || (has_run && self.every_length(general, &items, &[], then));
        }
        let (runs, fixed): (Vec<_>, Vec<_>) = items.into_iter().partition(is_run);
        self.every_order(general, &fixed, &runs, &runs, then)
    }

    /// The children of `run` may stand in any gap.
    fn every_order(
        &mut self,
        general: &'a NodePattern,
        items: &Items<'a>,
        run: &Items<'a>,
        placed: &Items<'a>,
        then: OnCover<'_, 'a>,
    ) -> bool {
        if items.is_empty() {
            return (self.plain && !run.is_empty() && self.list(general, placed, then))
                || self.every_length(general, placed, &[], then);
        }
        (0..items.len()).all(|at| {
            let rest = [&items[..at], &items[at + 1..]].concat();
            self.every_order(
                general,
                &rest,
                run,
                &[placed, &items[at..=at], run].concat(),
                then,
            )
        })
    }

    /// So may each length of a run: `(?xs..., ?y)` covers `("a", ?zs...)`. Lengths beyond the
    /// general side's are alike.
    fn every_length(
        &mut self,
        general: &'a NodePattern,
        items: &Items<'a>,
        placed: &Items<'a>,
        then: OnCover<'_, 'a>,
    ) -> bool {
        let (fixed, open) = general.arity();
        let Some(at) = items.iter().position(is_run) else {
            return self.list(general, &[placed, items].concat(), then);
        };
        let child = match items[at] {
            Some(&Pattern::Run(var)) if self.specific.variables[var].finished => {
                Some(&FINISHED_CHILD)
            }
            _ => None,
        };
        open && (0..=fixed + 1).all(|length| {
            self.every_length(
                general,
                &items[at + 1..],
                &[placed, &items[..at], &vec![child; length]].concat(),
                then,
            )
        })
    }

    fn list(&mut self, general: &'a NodePattern, items: &Items<'a>, then: OnCover<'_, 'a>) -> bool {
        if !self.step() {
            false
        } else if general.unordered {
            self.unordered(
                &general.children,
                general.children.iter().find(|it| it.is_run()),
                items,
                then,
            )
        } else {
            self.ordered(&general.children, items, then)
        }
    }

    fn item(
        &mut self,
        general: &'a Pattern,
        specific: Option<&'a Pattern>,
        then: OnCover<'_, 'a>,
    ) -> bool {
        match (general, specific) {
            _ if !self.step() => false,
            (_, Some(Pattern::Run(_))) => false,
            (&Pattern::Child(var), _) => self.bind(var, Image::Children(vec![specific]), then),
            (&Pattern::Word(general), Some(&Pattern::Word(specific))) => {
                self.slots(&[(general, specific)], then)
            }
            (Pattern::Node(general), Some(Pattern::Node(specific))) => {
                self.node(general, specific, then)
            }
            _ => false,
        }
    }

    fn ordered(
        &mut self,
        general: &'a [Pattern],
        items: &Items<'a>,
        then: OnCover<'_, 'a>,
    ) -> bool {
        match general {
            [] => items.is_empty() && then(self),
            &[Pattern::Run(var), ref rest @ ..] => (0..=items.len()).any(|length| {
                let image = Image::Children(items[..length].to_vec());
                self.step()
                    && self.bind(var, image, &mut |it| {
                        it.ordered(rest, &items[length..], then)
                    })
            }),
            [first, rest @ ..] => {
                !items.is_empty()
                    && self.item(first, items[0], &mut |it| {
                        it.ordered(rest, &items[1..], then)
                    })
            }
        }
    }

    fn unordered(
        &mut self,
        general: &'a [Pattern],
        run: Option<&Pattern>,
        items: &Items<'a>,
        then: OnCover<'_, 'a>,
    ) -> bool {
        match (general, run) {
            ([], Some(&Pattern::Run(var))) => self.bind(var, Image::Children(items.to_vec()), then),
            ([], _) => items.is_empty() && then(self),
            ([Pattern::Run(_), rest @ ..], _) => self.unordered(rest, run, items, then),
            ([first, rest @ ..], _) => (0..items.len()).any(|index| {
                self.item(first, items[index], &mut |it| {
                    it.unordered(
                        rest,
                        run,
                        &[&items[..index], &items[index + 1..]].concat(),
                        then,
                    )
                })
            }),
        }
    }

    fn conditions_follow(&self) -> bool {
        let is_finished = |pattern: &Pattern| match *pattern {
            Pattern::Word(_) | Pattern::Child(NO_VARIABLE) => true,
            Pattern::Child(var) | Pattern::Run(var) => self.specific.variables[var].finished,
            Pattern::Node(ref node) => {
                !self.definition.is_source(node.level) && node.chain.is_none()
            }
        };
        let is_finished = |pattern: &Pattern| pattern.descendants().all(is_finished);
        let finished = self
            .general
            .variables
            .iter()
            .zip(&self.images)
            .all(|(variable, image)| match image {
                Some(Image::Children(items)) if variable.finished => {
                    items.iter().all(|item| item.is_some_and(is_finished))
                }
                _ => true,
            });
        finished
            && self.general.conditions.iter().all(|condition| {
                let operands = condition.slots();
                let mut links = self
                    .links
                    .iter()
                    .filter(|(var, _)| operands.contains(&ValuePattern::Var(*var)))
                    .peekable();
                if links.peek().is_none() {
                    return self.follows(condition, None);
                }
                links.all(|&link| self.follows(condition, Some(link)))
            })
    }

    /// Whether the specific rule ensures a condition of the general one, perhaps at one link.
    fn follows(&self, condition: &Condition, link: Option<(Var, ValuePattern)>) -> bool {
        let condition = condition.map(&|operand| match (operand.var(), link) {
            (Some(var), Some((own, image))) if var == own => image,
            (Some(var), _) => match self.images[var] {
                Some(Image::Slot(image)) => image,
                _ => operand,
            },
            (None, _) => operand,
        });
        let given = &self.specific.conditions;
        condition.holds(&ValuePattern::value) || given.iter().any(|it| implies(it, &condition))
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
