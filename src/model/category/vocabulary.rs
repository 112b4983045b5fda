//! The names of a grammar's features and values.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Feature(pub u32);

impl Feature {
    /// The name of a category.
    pub const CAT: Feature = Feature(0);
    /// The agreement group of a category.
    pub const AGR: Feature = Feature(1);
}

/// A value that is not a category. Features share atoms of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(pub u32);

impl Atom {
    /// `~`
    pub const UNDEFINED: Atom = Atom(0);
    pub const PLUS: Atom = Atom(1);
    pub const MINUS: Atom = Atom(2);
}

/// The values that a feature can have, beside `~`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Atoms(Vec<Atom>),
    Categories,
    /// NLTK grammars declare nothing.
    Anything,
}

#[derive(Clone, Debug)]
struct FeatureDeclaration {
    domain: Domain,
    total: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    features: IndexMap<Box<str>, FeatureDeclaration, FxBuildHasher>,
    atoms: IndexSet<Box<str>, FxBuildHasher>,
    /// The digits of those logic variables whose names a small number cannot stand for.
    pub logic_digits: IndexSet<Box<str>, FxBuildHasher>,
}

impl Vocabulary {
    /// The two built-in features take the given names.
    pub fn new(cat: &str, agr: &str) -> Self {
        let atoms = ["~", "+", "-"].into_iter().map(Box::from).collect();
        let mut vocabulary = Vocabulary {
            features: IndexMap::default(),
            atoms,
            logic_digits: IndexSet::default(),
        };
        vocabulary.add_feature(cat);
        vocabulary.add_feature(agr);
        vocabulary
    }

    pub fn add_feature(&mut self, name: &str) -> Feature {
        self.feature(name).unwrap_or_else(|| {
            let declaration = FeatureDeclaration {
                domain: Domain::Anything,
                total: false,
            };
            Feature(self.features.insert_full(name.into(), declaration).0 as u32)
        })
    }

    pub fn add_atom(&mut self, name: &str) -> Atom {
        self.atom(name)
            .unwrap_or_else(|| Atom(self.atoms.insert_full(name.into()).0 as u32))
    }

    /// The `cat` value of a word that stands in a rule. No other atom starts with a double quote.
    pub fn add_terminal(&mut self, word: &str) -> Atom {
        self.add_atom(&format!("\"{word}"))
    }

    pub fn terminal(&self, atom: Atom) -> Option<&str> {
        self.atom_name(atom).strip_prefix('"')
    }

    pub fn set_domain(&mut self, feature: Feature, domain: Domain) {
        self.features[feature.0 as usize].domain = domain;
    }

    pub fn make_total(&mut self, feature: Feature) {
        self.features[feature.0 as usize].total = true;
    }

    pub fn feature(&self, name: &str) -> Option<Feature> {
        self.features
            .get_index_of(name)
            .map(|index| Feature(index as u32))
    }

    pub fn atom(&self, name: &str) -> Option<Atom> {
        self.atoms
            .get_index_of(name)
            .map(|index| Atom(index as u32))
    }

    pub fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        (0..self.features.len() as u32).map(Feature)
    }

    /// A name that this has and `earlier`, from which it grew, does not.
    pub fn first_addition(&self, earlier: &Vocabulary) -> Option<&str> {
        let feature = self
            .features
            .get_index(earlier.features.len())
            .map(|(name, _)| name);
        feature
            .or(self.atoms.get_index(earlier.atoms.len()))
            .map(|name| &**name)
    }

    pub fn feature_name(&self, feature: Feature) -> &str {
        self.features
            .get_index(feature.0 as usize)
            .map_or("", |(name, _)| name)
    }

    /// Empty for the atoms that logic expressions are built of.
    pub fn atom_name(&self, atom: Atom) -> &str {
        self.atoms
            .get_index(atom.0 as usize)
            .map_or("", |name| name)
    }

    pub fn domain(&self, feature: Feature) -> &Domain {
        self.features
            .get_index(feature.0 as usize)
            .map_or(&Domain::Anything, |(_, declared)| &declared.domain)
    }

    /// The declared atoms of a feature: none if it takes categories.
    pub fn values(&self, feature: Feature) -> &[Atom] {
        match self.domain(feature) {
            Domain::Atoms(atoms) => atoms,
            _ => &[],
        }
    }

    pub fn is_total(&self, feature: Feature) -> bool {
        self.features
            .get_index(feature.0 as usize)
            .is_some_and(|(_, declared)| declared.total)
    }

    /// The features that a bare value could belong to. Group names are always written with `agr=`.
    pub fn features_with(&self, atom: Atom) -> impl Iterator<Item = Feature> {
        self.features()
            .filter(move |&feature| feature != Feature::AGR && self.values(feature).contains(&atom))
    }
}
