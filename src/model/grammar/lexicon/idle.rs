//! Cells of paradigms that give no word.

use rustc_hash::FxHashSet;

use super::inflection::{WrittenCellId, unify};
use super::store::Lexicon;
use crate::base::diagnostic::Place;

impl Lexicon {
    /// The categories of the cells that unify with none of the stems which their table is used for.
    pub fn idle_cells(&self) -> Vec<&Place> {
        let morphology = &self.morphology;
        let open = morphology.patterns.iter().chain(&morphology.guesses);
        let mut used: FxHashSet<WrittenCellId> = FxHashSet::default();
        let mut is_in_use = vec![false; morphology.cell_places.len()];
        for inflection in self
            .listed_inflections()
            .chain(open.map(|class| &class.inflection))
        {
            for cell in inflection.cells() {
                let Some(outermost) = cell.written.first() else {
                    continue;
                };
                is_in_use[outermost.table] = true;
                let is_new = cell.written.iter().any(|id| !used.contains(id));
                if is_new
                    && inflection
                        .bases
                        .iter()
                        .any(|base| unify(base, &cell.category).is_some())
                {
                    used.extend(&cell.written);
                }
            }
        }
        // A paradigm that only an idle cell calls is not in use, so just that cell is named.
        for id in &used {
            is_in_use[id.table] = true;
        }
        let mut idle = Vec::new();
        for (table, places) in morphology.cell_places.iter().enumerate() {
            for (row, place) in places.iter().enumerate() {
                if is_in_use[table] && !used.contains(&WrittenCellId { table, row }) {
                    idle.extend(place);
                }
            }
        }
        idle
    }
}
