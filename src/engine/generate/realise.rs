//! The sentences of a term, or the reason why it has none.

use super::request::Request;
use super::term_trees::{Packing, TermTrees};
use super::wordings::{self, Realised, WantedSentences};
use super::{LocalTrees, Words, objection};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::model::category::Category;

/// The disorder of four sisters in reverse. Up to that, ruling orders out gains nothing.
const SMALL_DISORDER: u64 = 6;

/// The sentences of a term, the best first.
#[derive(Default)]
pub(crate) struct Realisations {
    pub has_any: bool,
    pub sentences: Vec<Realised>,
    /// Why there is none, if that was asked for.
    pub objection: Option<Diagnostic>,
    /// How many nodes of the term were not built.
    pub unbuilt: usize,
}

impl From<Diagnostic> for Realisations {
    fn from(objection: Diagnostic) -> Self {
        Realisations {
            objection: Some(objection),
            unbuilt: usize::MAX,
            ..Realisations::default()
        }
    }
}

/// Finding an objection can take far longer than failing, so it is done only with `objects`.
///
/// A node with many children has exponentially many partial orders. If only the first sentences are
/// wanted, orders far from the term's are left out, until it turns out that they could be needed.
pub(crate) fn realise<'m>(
    request: &Request,
    start: &Category,
    words: &Words<'m>,
    trees: &mut LocalTrees<'m>,
    wanted: WantedSentences,
    objects: bool,
) -> Result<Realisations> {
    let phrases = request.nodes.iter().filter(|node| !node.term.is_choice());
    let mut most_disorder = match wanted {
        WantedSentences::All | WantedSentences::First(usize::MAX) => u64::MAX,
        _ => phrases
            .map(|node| node.children.len() as u64)
            .fold(SMALL_DISORDER, u64::max),
    };
    loop {
        let mut work = TermTrees {
            trees,
            words,
            request,
            found: Vec::new(),
            ways: Vec::new(),
            most_disorder,
            is_pruned: false,
        };
        let realisations = attempt(&mut work, start, wanted, objects)?;
        most_disorder = match (wanted, &realisations.sentences[..]) {
            _ if !work.is_pruned => return Ok(realisations),
            (WantedSentences::Any, _) if realisations.has_any => return Ok(realisations),
            (WantedSentences::First(most), all @ [.., last]) if all.len() == most => {
                if last.disorder <= most_disorder {
                    return Ok(realisations);
                }
                last.disorder
            }
            _ => most_disorder.saturating_mul(2),
        };
    }
}

fn attempt(
    work: &mut TermTrees,
    start: &Category,
    wanted: WantedSentences,
    objects: bool,
) -> Result<Realisations> {
    let request = work.request;
    let mut realisations = Realisations::default();
    for (index, node) in request.nodes.iter().enumerate() {
        let built = work.build(index)?;
        let mut asked = Packing::default();
        for (&cat, ways) in &built {
            let cat = if node.term.is_choice() {
                Some(cat)
            } else {
                work.trees.ask(cat, index, &node.category)?
            };
            if let Some(cat) = cat {
                asked.entry(cat).or_default().extend(ways);
            }
        }
        // A word is judged with its mother, whose stem it may be, and an alternative at the root.
        let is_judged = !request.is_packed && (!node.term.is_word() || request.nodes.len() == 1);
        if asked.is_empty() && is_judged {
            if objects {
                let built = built.into_keys().collect();
                realisations.objection = Some(objection::to_node(work, index, built));
            }
            realisations.unbuilt = request.nodes.len() - index;
            return Ok(realisations);
        }
        let found = work.store(asked);
        work.found.push(found);
    }
    let mut roots = Vec::new();
    for &(cat, root) in work.found.last().into_iter().flatten() {
        if work.trees.is_root(cat, start)? {
            roots.push(root);
        }
    }
    realisations.has_any = !roots.is_empty();
    if roots.is_empty() && objects {
        realisations.objection = Some(objection::to_root(work, start));
    } else if wanted != WantedSentences::Any {
        realisations.sentences =
            wordings::sentences(work.trees, &work.ways, &roots, request.cost, wanted)?;
    }
    Ok(realisations)
}
