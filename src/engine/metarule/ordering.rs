//! The search for an ordering on rules: a list of measures, compared one after the other.
//!
//! A measure that no metarule raises can fall only finitely often, so the metarules that lower it
//! are set aside and the search goes on with the others. Setting one aside never spoils another
//! measure, so nothing is ever undone.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::measure::Measure;
use super::transform::Transform;
use crate::base::clock;
use crate::model::category::Outline;

#[derive(Clone, Debug)]
pub(super) enum Reason {
    Lowers(Measure),
    /// No chain of the remaining metarules leads from its output's mother back to its input's.
    NoWayBack,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Ordering {
    /// Each with the transforms, by number, that it accounts for.
    pub reasons: Vec<(Reason, Vec<usize>)>,
    /// The transforms that fall only as long as no metarule adds daughters for them.
    pub consumers: Vec<usize>,
}

/// Transforms that have yet to be accounted for.
struct OpenTransforms<'t> {
    open: Vec<&'t Transform>,
    /// Those that only add, and can come in between.
    adding: Vec<&'t Transform>,
    /// Whether the daughters that those add are left out of the counts.
    are_consumers: bool,
}

impl Ordering {
    /// An ordering that falls with every transform that does more than add. The error is some for
    /// which there is none. If the work is stopped, it ends early, and the caller must not use it.
    pub fn find(transforms: &[&Transform]) -> Result<Ordering, Vec<usize>> {
        let mut ordering = Ordering::default();
        let (adding, open) = transforms
            .iter()
            .partition(|transform| transform.only_adds());
        let mut groups = vec![OpenTransforms {
            open,
            adding,
            are_consumers: false,
        }];
        while let Some(mut group) = groups.pop()
            && clock::check().is_ok()
        {
            ordering.lower(&mut group);
            let cycles = cycles(&group.open);
            if cycles
                .first()
                .is_some_and(|cycle| cycle.len() == group.open.len())
            {
                if group.are_consumers {
                    return Err(numbers(&[group.open, group.adding].concat()));
                }
                ordering.consumers.extend(numbers(&group.open));
                groups.push(OpenTransforms {
                    are_consumers: true,
                    ..group
                });
                continue;
            }
            let OpenTransforms {
                mut open,
                adding,
                are_consumers,
            } = group;
            open.retain(|transform| {
                !cycles
                    .iter()
                    .flatten()
                    .any(|other| other.number == transform.number)
            });
            if !open.is_empty() {
                ordering.reasons.push((Reason::NoWayBack, numbers(&open)));
            }
            for open in cycles {
                let outputs: Vec<Outline> = open
                    .iter()
                    .map(|transform| output_mother(transform))
                    .collect();
                let mut adding = adding.clone();
                adding.retain(|adder| {
                    outputs
                        .iter()
                        .any(|output| output.is_compatible(&input_mother(adder)))
                });
                groups.push(OpenTransforms {
                    open,
                    adding,
                    are_consumers,
                });
            }
        }
        Ok(ordering)
    }

    /// Takes out of the group all that lower a measure which none of the others raises.
    fn lower(&mut self, group: &mut OpenTransforms) {
        let OpenTransforms {
            open,
            adding,
            are_consumers,
        } = group;
        while clock::check().is_ok() {
            let all = [&open[..], adding].concat();
            let mut counted = all.clone();
            counted.retain(|transform| {
                !(*are_consumers && transform.only_adds() && transform.given().next().is_some())
            });
            let found = Measure::candidates(open).into_iter().find_map(|measure| {
                let judged = match measure {
                    Measure::Mother(_) => &all,
                    Measure::Daughters(_) => &counted,
                };
                let falls = measure.falls(judged)?;
                if falls[..open.len()].contains(&true) {
                    Some((measure, falls))
                } else {
                    None
                }
            });
            let Some((measure, falls)) = found else {
                return;
            };
            let mut falls = falls.into_iter();
            let fallen: Vec<&Transform> = open
                .extract_if(.., |_| falls.next() == Some(true))
                .collect();
            self.reasons
                .push((Reason::Lowers(measure), numbers(&fallen)));
        }
    }
}

fn numbers(transforms: &[&Transform]) -> Vec<usize> {
    transforms
        .iter()
        .map(|transform| transform.number)
        .collect()
}

// Inner values are left out of both mothers: a metarule in between may restate a category value,
// which drops all that it does not mention.
fn input_mother(transform: &Transform) -> Outline {
    Outline::of(&transform.mapping.input_mother)
}

fn output_mother(transform: &Transform) -> Outline {
    Outline::of(&transform.known_mother())
}

/// The largest groups in which each can follow each. An endless derivation stays in one of them at
/// last.
fn cycles<'t>(transforms: &[&'t Transform]) -> Vec<Vec<&'t Transform>> {
    let inputs: Vec<Outline> = transforms.iter().copied().map(input_mother).collect();
    let mut pairs = Vec::new();
    for (first, transform) in (0u32..).zip(transforms) {
        let output = output_mother(transform);
        for (second, input) in (0u32..).zip(&inputs) {
            if output.is_compatible(input) {
                pairs.push((first, second));
            }
        }
    }
    let graph = DiGraph::<(), ()>::from_edges(pairs);
    let mut groups = kosaraju_scc(&graph);
    groups.retain(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));

    groups
        .into_iter()
        .map(|mut group| {
            group.sort_unstable();
            group
                .into_iter()
                .map(|node| transforms[node.index()])
                .collect()
        })
        .collect()
}
