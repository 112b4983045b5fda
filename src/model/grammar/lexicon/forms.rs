//! Forms: recipes that make a word from a stem, such as `"ge" + umlaut(stem) + "t"`. Run backwards,
//! a form says which stems could give a word, so no table of all words is needed.

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::Spelling;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FormId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Recipe {
    Letters(Box<str>),
    /// Slot 0 is the stem. The others are letters that its statement gives, as in `noun("men")`.
    Slot(usize),
    Joined(Box<[FormId]>),
    /// By a spelling, given by its index.
    Respelt(usize, FormId),
}

/// What holds for a form, whatever fills its slots.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FormBounds {
    /// The most bytes and spaces that it adds to what is in the slots.
    pub bytes: usize,
    pub spaces: usize,
    /// How often it uses a slot.
    pub slots: usize,
    pub depth: usize,
    pub uses_stem: bool,
    /// It adds a letter that can merge with the one before, so it cannot be undone.
    pub may_compose: bool,
}

impl FormBounds {
    fn of_letters(letters: &str) -> Self {
        FormBounds {
            bytes: letters.len(),
            spaces: letters.matches(' ').count(),
            may_compose: may_compose(letters),
            ..FormBounds::default()
        }
    }

    fn combine(self, other: Self, amounts: fn(usize, usize) -> usize) -> Self {
        FormBounds {
            bytes: amounts(self.bytes, other.bytes),
            spaces: amounts(self.spaces, other.spaces),
            slots: amounts(self.slots, other.slots),
            depth: self.depth.max(other.depth),
            uses_stem: self.uses_stem || other.uses_stem,
            may_compose: self.may_compose || other.may_compose,
        }
    }

    /// What holds for both.
    pub fn or(self, other: Self) -> Self {
        self.combine(other, usize::max)
    }

    /// The most bytes in the word, if no slot holds more than `filler`.
    pub fn longest(self, filler: usize) -> usize {
        self.slots.saturating_mul(filler).saturating_add(self.bytes)
    }
}

/// Whether the text has a combining mark, or anything else that composition can change.
pub(super) fn may_compose(text: &str) -> bool {
    !text.is_ascii()
        && (text.chars().any(|c| canonical_combining_class(c) != 0)
            || is_nfc_quick(text.chars()) != IsNormalized::Yes)
}

/// All forms of a grammar. Equal ones have one id.
#[derive(Clone, Debug)]
pub(crate) struct Forms {
    recipes: IndexMap<Recipe, FormBounds, FxBuildHasher>,
    spellings: Vec<Spelling>,
}

impl Default for Forms {
    fn default() -> Self {
        let mut forms = Forms {
            recipes: IndexMap::default(),
            spellings: Vec::new(),
        };
        assert_eq!(forms.slot(0), Forms::STEM);
        forms
    }
}

/// Undoing a form took more steps than it was given.
pub(super) struct TooManyStems;

/// The work of undoing forms. Many forms share their spellings, so each is undone once for a text.
pub(super) struct Undoing {
    /// How many more it may take.
    pub steps: usize,
    known: FxHashMap<usize, FxHashMap<Box<str>, Rc<[String]>>>,
}

impl Undoing {
    pub fn new(steps: usize) -> Self {
        Undoing {
            steps,
            known: FxHashMap::default(),
        }
    }

    fn spelling(&mut self, index: usize, spelling: &Spelling, result: &str) -> Rc<[String]> {
        let known = self.known.entry(index).or_default();
        if let Some(texts) = known.get(result) {
            return Rc::clone(texts);
        }
        Rc::clone(
            known
                .entry(result.into())
                .or_insert(spelling.undo(result).into()),
        )
    }
}

impl Forms {
    pub const STEM: FormId = FormId(0);

    fn add(&mut self, recipe: Recipe, mut bounds: FormBounds) -> FormId {
        bounds.depth += 1;
        FormId(self.recipes.insert_full(recipe, bounds).0 as u32)
    }

    pub fn add_spelling(&mut self, spelling: Spelling) -> usize {
        self.spellings.push(spelling);
        self.spellings.len() - 1
    }

    pub fn letters(&mut self, letters: &str) -> FormId {
        self.add(
            Recipe::Letters(letters.into()),
            FormBounds::of_letters(letters),
        )
    }

    pub fn slot(&mut self, slot: usize) -> FormId {
        let bounds = FormBounds {
            slots: 1,
            uses_stem: slot == 0,
            ..FormBounds::default()
        };
        self.add(Recipe::Slot(slot), bounds)
    }

    pub fn join(&mut self, pieces: &[FormId]) -> FormId {
        let mut parts = Vec::new();
        let are_letters =
            |a: &FormId, b: &FormId| self.constant(*a).and(self.constant(*b)).is_some();
        let runs: Vec<&[FormId]> = pieces.chunk_by(are_letters).collect();
        for run in runs {
            let letters: Option<String> = run.iter().map(|&it| self.constant(it)).collect();
            match letters {
                Some(letters) if letters.is_empty() => {}
                Some(letters) => parts.push(self.letters(&letters)),
                None => parts.push(run[0]),
            }
        }
        match parts[..] {
            [] => self.letters(""),
            [only] => only,
            _ => {
                let bounds = parts.iter().fold(FormBounds::default(), |sum, &part| {
                    sum.combine(self.bounds(part), usize::saturating_add)
                });
                self.add(Recipe::Joined(parts.into()), bounds)
            }
        }
    }

    pub fn respell(&mut self, spelling: usize, inner: FormId) -> FormId {
        if let Some(letters) = self.constant(inner) {
            return self.letters(&self.spellings[spelling].apply(letters));
        }
        let added = self.spellings[spelling]
            .0
            .iter()
            .map(|it| FormBounds::of_letters(&it.to));
        let added = added.fold(FormBounds::default(), FormBounds::or);
        let bounds = added.combine(self.bounds(inner), usize::saturating_add);
        self.add(Recipe::Respelt(spelling, inner), bounds)
    }

    fn recipe(&self, form: FormId) -> &Recipe {
        self.recipes
            .get_index(form.0 as usize)
            .expect("a form is of this grammar")
            .0
    }

    pub fn bounds(&self, form: FormId) -> FormBounds {
        self.recipes[form.0 as usize]
    }

    /// The letters of a form that uses no slot.
    pub fn constant(&self, form: FormId) -> Option<&str> {
        match self.recipe(form) {
            Recipe::Letters(letters) => Some(letters),
            _ => None,
        }
    }

    /// The word, in composed form. A slot that has no argument is empty.
    pub fn word(&self, form: FormId, stem: &str, arguments: &[Box<str>]) -> String {
        let word = self.fill(form, stem, arguments);
        if may_compose(&word) {
            word.nfc().collect()
        } else {
            word.into_owned()
        }
    }

    fn fill<'a>(&'a self, form: FormId, stem: &'a str, arguments: &'a [Box<str>]) -> Cow<'a, str> {
        match self.recipe(form) {
            Recipe::Letters(letters) => Cow::Borrowed(letters),
            Recipe::Slot(0) => Cow::Borrowed(stem),
            Recipe::Slot(slot) => Cow::Borrowed(arguments.get(slot - 1).map_or("", |it| it)),
            Recipe::Joined(parts) => Cow::Owned(
                parts
                    .iter()
                    .map(|&part| self.fill(part, stem, arguments))
                    .collect(),
            ),
            Recipe::Respelt(spelling, inner) => {
                Cow::Owned(self.spellings[*spelling].apply(&self.fill(*inner, stem, arguments)))
            }
        }
    }

    /// Of the parts of a form, the one that `undo` follows. The stem says most about the lexeme.
    fn telling_part(&self, parts: &[FormId]) -> usize {
        let stem = parts.iter().position(|&part| self.bounds(part).uses_stem);
        stem.or_else(|| {
            parts
                .iter()
                .rposition(|&part| self.constant(part).is_none())
        })
        .expect("letters alone are joined at once")
    }

    /// The slot whose fillers `undo` finds: none, if the form is a constant.
    pub(super) fn telling_slot(&self, form: FormId) -> Option<usize> {
        match self.recipe(form) {
            Recipe::Letters(_) => None,
            Recipe::Slot(slot) => Some(*slot),
            Recipe::Joined(parts) => self.telling_slot(parts[self.telling_part(parts)]),
            Recipe::Respelt(_, inner) => self.telling_slot(*inner),
        }
    }

    /// Calls `found` with whatever the telling slot can hold if the form is `word`, and perhaps
    /// with more.
    pub(super) fn undo(
        &self,
        form: FormId,
        word: &str,
        work: &mut Undoing,
        found: &mut impl FnMut(&str),
    ) -> Result<(), TooManyStems> {
        work.steps = work.steps.checked_sub(1).ok_or(TooManyStems)?;
        match self.recipe(form) {
            Recipe::Letters(_) => {}
            Recipe::Slot(_) => found(word),
            Recipe::Respelt(spelling, inner) => {
                for text in &*work.spelling(*spelling, &self.spellings[*spelling], word) {
                    self.undo(*inner, text, work, found)?;
                }
            }
            Recipe::Joined(parts) => {
                let telling = self.telling_part(parts);
                for rest in self.without_start(word, &parts[..telling]) {
                    for middle in self.without_end(rest, &parts[telling + 1..]) {
                        self.undo(parts[telling], middle, work, found)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// What can be left of a word when these parts are taken off its start.
    fn without_start<'w>(&self, word: &'w str, parts: &[FormId]) -> Vec<&'w str> {
        let Some(&last) = parts.last() else {
            return vec![word];
        };
        match self.constant(last) {
            Some(letters) if parts.len() == 1 => Vec::from_iter(word.strip_prefix(letters)),
            letters => cuts(word)
                .filter(|&cut| word[..cut].ends_with(letters.unwrap_or("")))
                .map(|cut| &word[cut..])
                .collect(),
        }
    }

    fn without_end<'w>(&self, word: &'w str, parts: &[FormId]) -> Vec<&'w str> {
        let Some(&first) = parts.first() else {
            return vec![word];
        };
        match self.constant(first) {
            Some(letters) if parts.len() == 1 => Vec::from_iter(word.strip_suffix(letters)),
            letters => cuts(word)
                .filter(|&cut| word[cut..].starts_with(letters.unwrap_or("")))
                .map(|cut| &word[..cut])
                .collect(),
        }
    }
}

/// The places at which a word can be cut in two, with both its ends.
pub(super) fn cuts(word: &str) -> impl Iterator<Item = usize> {
    word.char_indices().map(|(at, _)| at).chain([word.len()])
}
