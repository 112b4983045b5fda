//! The search for an ordering on rules: a list of measures, compared one after the other.
//!
//! A measure that no metarule raises can fall only finitely often, so the metarules that lower it are set aside and
//! the search goes on with the others. Setting one aside never spoils another measure, so nothing is ever undone.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::measure::Measure;
use super::transform::Transform;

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

impl Ordering {
    /// An ordering that falls with every transform that does more than add. The error is some for which there is none.
    pub fn find(transforms: &[&Transform]) -> Result<Ordering, Vec<usize>> {
        let mut ordering = Ordering::default();
        let mut groups = vec![transforms.iter().copied().partition::<Vec<_>, _>(|transform| !transform.only_adds())];
        while let Some((mut open, adding)) = groups.pop() {
            ordering.lower(&mut open, &adding);
            let cycles = cycles(&open);
            if open.is_empty() {
                continue;
            } else if cycles.first().is_some_and(|cycle| cycle.len() == open.len()) {
                if adding.is_empty() {
                    return Err(numbers(&open));
                }
                ordering.consumers.extend(numbers(&open));
                groups.push((open, Vec::new()));
                continue;
            }
            open.retain(|transform| !cycles.iter().flatten().any(|other| other.number == transform.number));
            if !open.is_empty() {
                ordering.reasons.push((Reason::NoWayBack, numbers(&open)));
            }
            for cycle in cycles {
                let near = adding.iter().copied().filter(|adder| cycle.iter().any(|transform| feeds(transform, adder)));
                let near = near.collect();
                groups.push((cycle, near));
            }
        }
        Ok(ordering)
    }

    /// Takes out of `open` all that lower a measure which none of the others raises.
    fn lower(&mut self, open: &mut Vec<&Transform>, adding: &[&Transform]) {
        loop {
            let all = [&open[..], adding].concat();
            let found = Measure::candidates(open).into_iter().find_map(|measure| {
                let falls = measure.falls(&all).filter(|falls| falls[..open.len()].contains(&true))?;
                Some((measure, falls))
            });
            let Some((measure, falls)) = found else { return };
            let mut falls = falls.into_iter();
            let fallen: Vec<&Transform> = open.extract_if(.., |_| falls.next() == Some(true)).collect();
            self.reasons.push((Reason::Lowers(measure), numbers(&fallen)));
        }
    }
}

fn numbers(transforms: &[&Transform]) -> Vec<usize> {
    transforms.iter().map(|transform| transform.number).collect()
}

fn feeds(first: &Transform, second: &Transform) -> bool {
    first.known_mother().is_compatible(&second.mapping.input_mother)
}

/// The largest groups in which each can follow each. An endless derivation stays in one of them at last.
fn cycles<'t>(transforms: &[&'t Transform]) -> Vec<Vec<&'t Transform>> {
    let indices = || 0..transforms.len() as u32;
    let pairs = indices().flat_map(|first| indices().map(move |second| (first, second)));
    let pairs = pairs.filter(|&(first, second)| feeds(transforms[first as usize], transforms[second as usize]));
    let graph = DiGraph::<(), ()>::from_edges(pairs);
    let mut groups = kosaraju_scc(&graph);
    groups.retain(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups.into_iter().map(|group| group.into_iter().map(|node| transforms[node.index()]).collect()).collect()
}
