//! How the stems of one statement inflect.

use std::sync::Arc;

use super::{FormId, Forms};
use crate::model::category::{Bindings, Category, Heap, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SuffixSetId(pub usize);

/// A cell as it is written: in a paradigm, or among the irregular forms of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenCellId {
    pub table: usize,
    pub row: usize,
}

/// A form, and the features that it expresses.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub form: FormId,
    pub category: Category,
    /// The suffixes that go on from it. Without any, it is a word.
    pub then: Option<SuffixSetId>,
    /// The cell that gives it, after those whose calls lead there.
    pub written: Vec<WrittenCellId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Inflection {
    /// The category of the stems: one for each reading of its alternative values.
    pub bases: Arc<[Category]>,
    /// The paradigm, with those that it calls written out. Inflections share it.
    pub regular: Arc<[Cell]>,
    /// Each replaces the regular cells whose category extends its own.
    pub irregular: Vec<Cell>,
    /// What fills the slots after the stem.
    pub arguments: Vec<Box<str>>,
    /// If it has suffixes, what follows the stems in their statement.
    pub written: Option<Box<str>>,
}

/// A cell, filled for one stem.
pub(super) struct FilledCell {
    pub word: String,
    pub category: Category,
    pub then: Option<SuffixSetId>,
    /// The categories of the irregular words that replace what suffixes would make of it.
    pub replaced: Vec<Category>,
}

impl Inflection {
    /// The one cell of a stem that does not inflect.
    pub fn invariable() -> Arc<[Cell]> {
        Arc::new([Cell {
            form: Forms::STEM,
            category: Category::default(),
            then: None,
            written: Vec::new(),
        }])
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.regular.iter().chain(&self.irregular)
    }

    pub fn has_suffixes(&self) -> bool {
        self.cells().any(|cell| cell.then.is_some())
    }

    /// The cells that fit the stem's category and are not empty.
    pub(super) fn fill(&self, stem: &str, forms: &Forms) -> Vec<FilledCell> {
        let mut filled = Vec::new();
        for base in &*self.bases {
            let fill = |cell: &Cell| {
                Some(FilledCell {
                    category: unify(base, &cell.category)?,
                    word: forms.word(cell.form, stem, &self.arguments),
                    then: cell.then,
                    replaced: Vec::new(),
                })
            };
            let exceptions: Vec<FilledCell> = self.irregular.iter().filter_map(fill).collect();
            for mut regular in self.regular.iter().filter_map(fill) {
                if exceptions
                    .iter()
                    .any(|it| regular.category.has_values_of(&it.category))
                {
                    continue;
                }
                if regular.then.is_some() {
                    let words = exceptions.iter().filter(|it| it.then.is_none());
                    regular.replaced = words.map(|it| it.category.clone()).collect();
                }
                filled.push(regular);
            }
            filled.extend(exceptions);
        }
        filled.retain(|cell| !cell.word.is_empty());
        filled
    }

    /// Whether every reading of the stem's category has a form.
    pub fn has_forms(&self, stem: &str, forms: &Forms) -> bool {
        self.bases.iter().all(|base| {
            let is_form = |cell: &Cell| {
                fits(base, &cell.category)
                    && (cell.form == Forms::STEM
                        || !forms.word(cell.form, stem, &self.arguments).is_empty())
            };
            if self.irregular.is_empty() {
                return self.regular.iter().any(is_form);
            }
            // Only exceptions that are all empty can take every form away.
            self.irregular.iter().any(is_form) || {
                let bases = Arc::new([base.clone()]);
                !Inflection {
                    bases,
                    ..self.clone()
                }
                .fill(stem, forms)
                .is_empty()
            }
        })
    }
}

/// Whether all values are atoms, which is by far the commonest case and needs no heap.
pub(super) fn is_flat(category: &Category) -> bool {
    category
        .features
        .iter()
        .all(|(_, value)| matches!(value, Value::Atom(_)))
}

fn fits(a: &Category, b: &Category) -> bool {
    a.is_compatible(b) && ((is_flat(a) && is_flat(b)) || unify(a, b).is_some())
}

/// The two have their variables apart.
pub(crate) fn unify(a: &Category, b: &Category) -> Option<Category> {
    if !a.is_compatible(b) {
        return None;
    }
    if is_flat(a) && is_flat(b) {
        let mut both = a.clone();
        for (feature, value) in &b.features {
            both.set(*feature, value.clone());
        }
        return Some(both);
    }
    let mut heap = Heap::default();
    let a = heap.build(a, &mut Bindings::default()).ok()?;
    let b = heap.build(b, &mut Bindings::default()).ok()?;
    heap.unify(a, b).ok()?;
    heap.write(&[a]).pop()
}
