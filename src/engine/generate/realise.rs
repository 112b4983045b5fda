//! The sentences of a term, or the reason why it has none.

use super::request::Request;
use super::term_trees::{Packing, TermTrees};
use super::wordings::{self, Realised};
use super::{LocalTrees, Words, objection};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::limits::Deadline;
use crate::model::category::Category;

/// The sentences of a term, the best first.
pub(crate) struct Realisations {
    pub sentences: Vec<Realised>,
    /// Why there is none, if that was asked for.
    pub objection: Option<Diagnostic>,
    /// How many nodes of the term were not built.
    pub unbuilt: usize,
}

impl From<Diagnostic> for Realisations {
    fn from(objection: Diagnostic) -> Self {
        Realisations {
            sentences: Vec::new(),
            objection: Some(objection),
            unbuilt: usize::MAX,
        }
    }
}

/// Finding an objection can take far longer than failing, so it is done only with `objects`.
pub(crate) fn realise<'m>(
    request: &Request,
    start: &Category,
    words: &Words<'m>,
    trees: &mut LocalTrees<'m>,
    deadline: Deadline,
    objects: bool,
) -> Result<Realisations> {
    trees.begin(deadline);
    let mut work = TermTrees {
        trees,
        words,
        request,
        found: Vec::new(),
        ways: Vec::new(),
    };
    for (index, node) in request.nodes.iter().enumerate() {
        let built = work.build(index)?;
        let mut asked = Packing::default();
        for (&cat, ways) in &built {
            if let Some(cat) = work.trees.ask(cat, index, &node.category)? {
                asked.entry(cat).or_default().extend(ways);
            }
        }
        // A word is judged with its mother, whose stem it may be.
        if asked.is_empty() && (node.term.as_word().is_none() || request.nodes.len() == 1) {
            let objection = if objects {
                Some(objection::to_node(
                    &work,
                    index,
                    built.into_keys().collect(),
                ))
            } else {
                None
            };
            return Ok(Realisations {
                sentences: Vec::new(),
                objection,
                unbuilt: request.nodes.len() - index,
            });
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
    if roots.is_empty() {
        return Ok(Realisations {
            sentences: Vec::new(),
            objection: if objects {
                Some(objection::to_root(&work, start))
            } else {
                None
            },
            unbuilt: 0,
        });
    }
    let sentences = wordings::sentences(work.trees, &work.ways, &roots, request.cost)?;
    Ok(Realisations {
        sentences,
        objection: None,
        unbuilt: 0,
    })
}
