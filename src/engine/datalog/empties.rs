//! The least fixpoint over the empty string, which serves every position of every sentence.

use datafrog::Iteration;

use super::builtins::Builtins;
use super::column::{ChartStep, Column, Earlier, PassiveEdge, bundles};
use super::operators::{Indexed, from_builtin};
use crate::base::error::Result;
use crate::engine::dotted::{Cat, Move, State, Symbol};

pub(super) struct Empties {
    /// Its positions are all 0.
    pub column: Column,
    /// The first passive edges of every chart.
    pub passive: Vec<PassiveEdge>,
    /// By place in `passive`.
    pub empty: Indexed<u32>,
    pub opening: Indexed<(State, Move)>,
}

impl Empties {
    pub fn new(builtins: &mut Builtins) -> Result<Empties> {
        let mut iteration = Iteration::new();
        let bare = iteration.variable::<State>("bare");
        let opening = iteration.variable::<(Symbol, (State, Move))>("opening");
        let candidate = iteration.variable::<(State, Move, Cat)>("candidate");
        let void = iteration.variable::<Cat>("void");
        let empty = iteration.variable::<(Symbol, Cat)>("empty");
        let mut filled = Vec::new();

        // 6. bare(State) :- first(State).
        bare.extend(builtins.first());
        while iteration.changed() {
            // 7. opening(Symbol, State, Move) :- bare(State), wants(State, Symbol, Move).
            from_builtin(&opening, &bare, |&state, out| {
                let (wants, _) = builtins.wants(state);
                out.extend(wants.iter().map(|&(symbol, step)| (symbol, (state, step))));
            });
            // 8. bare(Next) :- opening(Symbol, State, Move), empty(Symbol, Cat),
            //    fill(State, Move, Cat, Next).
            candidate.from_join(&opening, &empty, |_, &(state, step), &cat| {
                (state, step, cat)
            });
            from_builtin(&bare, &candidate, |&(state, step, cat), out| {
                if builtins.spend(1)
                    && let Some(next) = builtins.fill(state, step, cat)
                {
                    filled.push(((state, step, cat), next));
                    out.push(next);
                }
            });
            // 9. void(Cat) :- bare(State), admit(State, _, Cat).
            from_builtin(&void, &bare, |&state, out| {
                let (mothers, _) = builtins.admit(state);
                out.extend(mothers.iter().map(|built| built.cat));
            });
            // 10. empty(Symbol, Cat) :- void(Cat), fits(Cat, Symbol).
            from_builtin(&empty, &void, |&cat, out| {
                out.extend(builtins.fits(cat).iter().map(|&symbol| (symbol, cat)))
            });
            builtins.check()?;
        }
        let void = void.complete();
        let edge = |cat: Cat| void.partition_point(|&other| other < cat) as u32;
        let steps = filled
            .into_iter()
            .map(|((state, step, cat), next)| ChartStep {
                next,
                block: 0,
                j: 0,
                earlier: Earlier::Bare(state),
                step,
                subtree: edge(cat),
            });
        let active: Vec<_> = bare.complete().iter().map(|&state| (state, 0)).collect();
        let empty = empty
            .complete()
            .iter()
            .map(|&(symbol, cat)| (symbol, edge(cat)))
            .collect();
        Ok(Empties {
            column: Column {
                words: Vec::new().into(),
                passive: 0..void.len(),
                active: bundles(&active).collect(),
                steps: steps.collect(),
            },
            passive: void
                .iter()
                .map(|&cat| PassiveEdge {
                    start: 0,
                    end: 0,
                    cat,
                })
                .collect(),
            empty: Indexed::new(empty),
            opening: Indexed::new(opening.complete()),
        })
    }
}
