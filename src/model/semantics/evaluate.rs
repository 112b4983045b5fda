//! Brings the compounds in a category to normal form, once their variables have values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{CAPACITY, CompoundKind, FIRST_HINT, HEADER, header, layout, spread};
use super::expression::{decode, encode};
use super::reduce::reduce;
use super::token::LogicToken;
use crate::base::limits::{Limit, Limits};
use crate::model::category::{
    Bindings, Category, Feature, Heap, Ref, Shape, Unfreezable, Value, Variable,
};

/// Changes nothing that is on the heap: a value that has to change is copied, with all that
/// contains it.
pub(crate) struct Evaluator<'a> {
    pub heap: &'a mut Heap,
    limits: &'a Limits,
    /// `None` while the value is being evaluated.
    results: FxHashMap<Ref, Option<Ref>>,
    depth: usize,
}

/// A value written out, so that equal ones can be found.
#[derive(Default, PartialEq, Eq, Hash)]
struct ValueKey {
    /// It does not depend on where the value is on the heap.
    shape: Vec<(Feature, Option<u32>)>,
    variables: Vec<Ref>,
}

impl<'a> Evaluator<'a> {
    pub fn new(heap: &'a mut Heap, limits: &'a Limits) -> Self {
        Evaluator {
            heap,
            limits,
            results: FxHashMap::default(),
            depth: 0,
        }
    }

    /// The normal form of a value, which is the value itself if there is nothing to do.
    pub fn evaluate(&mut self, value: Ref) -> Result<Ref, Unfreezable> {
        if self.heap.shape(value) != Shape::Category {
            return Ok(value);
        }
        let record = self.heap.find(value);
        let result = match self.results.get(&record) {
            Some(known) => known.ok_or(Unfreezable::Cyclic)?,
            None if self.depth >= self.limits.nesting => {
                return Err(Unfreezable::Limit(Limit::Nesting));
            }
            None => {
                self.results.insert(record, None);
                self.depth += 1;
                let result = match self.header(record) {
                    Some((CompoundKind::Expression, _)) => self.expression(record),
                    Some((
                        kind @ (CompoundKind::Set
                        | CompoundKind::Concatenation
                        | CompoundKind::Union),
                        _,
                    )) => self.collection(kind, record),
                    _ => self.structure(record),
                }?;
                self.depth -= 1;
                self.results.insert(record, Some(result));
                result
            }
        };
        Ok(if result == record { value } else { result })
    }

    fn header(&self, value: Ref) -> Option<(CompoundKind, usize)> {
        if let Shape::Atom(atom) = self.heap.shape_of(value, HEADER) {
            header(atom)
        } else {
            None
        }
    }

    fn is(&self, kind: CompoundKind, value: Ref) -> bool {
        self.header(value).is_some_and(|(found, _)| found == kind)
    }

    fn items(&mut self, compound: Ref) -> Vec<Ref> {
        let length = self.header(compound).map_or(0, |(_, length)| length);
        let items = spread(length, self.heap.features(compound).iter().copied());
        items
            .into_iter()
            .map(|item| item.unwrap_or_else(|| self.heap.variable()))
            .collect()
    }

    fn record(&mut self, features: &[(Feature, Ref)]) -> Ref {
        let pattern = features
            .iter()
            .zip(0..)
            .map(|(&(feature, _), index)| (feature, Value::Variable(Variable(index))));
        let mut values: Bindings = features.iter().map(|&(_, value)| value).collect();
        self.heap
            .build(
                &Category {
                    features: pattern.collect(),
                    tag: None,
                },
                &mut values,
            )
            .expect("each variable stands once, so no values can clash")
    }

    fn structure(&mut self, record: Ref) -> Result<Ref, Unfreezable> {
        let mut features = self.heap.features(record).to_vec();
        for (_, value) in &mut features {
            *value = self.evaluate(*value)?;
        }
        Ok(if features == self.heap.features(record) {
            record
        } else {
            self.record(&features)
        })
    }

    fn tokens(&mut self, expression: Ref) -> Vec<LogicToken<Ref>> {
        let items = self.items(expression);
        let heap = &*self.heap;
        decode(
            items,
            heap.features(expression)
                .iter()
                .map(|&(feature, _)| feature),
            |&item| heap.find(item).as_atom(),
        )
    }

    fn expression(&mut self, expression: Ref) -> Result<Ref, Unfreezable> {
        let mut tokens = Vec::new();
        let mut changed = false;
        for token in self.tokens(expression) {
            let LogicToken::Hole(hole) = token else {
                tokens.push(token);
                continue;
            };
            let value = self.evaluate(hole)?;
            match self.heap.shape(value) {
                Shape::Atom(atom) => tokens.push(LogicToken::Constant(atom)),
                // It has no index that points outside it, so it fits under any binders as it is.
                _ if self.is(CompoundKind::Expression, value) => tokens.extend(self.tokens(value)),
                _ => tokens.push(LogicToken::Hole(value)),
            }
            changed |= !matches!(tokens.last(), Some(&LogicToken::Hole(last)) if last == hole);
            self.check_size(tokens.len())?;
        }
        if !changed {
            return Ok(expression);
        }
        let features = reduce(&tokens, self.limits).and_then(|tokens| encode(tokens, Ref::atom));
        Ok(self.record(&features.map_err(Unfreezable::Limit)?))
    }

    fn collection(&mut self, kind: CompoundKind, collection: Ref) -> Result<Ref, Unfreezable> {
        let written = self.items(collection);
        let mut items = written
            .iter()
            .map(|&item| self.evaluate(item))
            .collect::<Result<Vec<Ref>, _>>()?;
        let mut result = kind;
        if kind != CompoundKind::Set {
            items = self.splice(kind, items)?;
            if items
                .iter()
                .all(|&item| self.heap.shape(item) != Shape::Unspecified)
            {
                result = if kind == CompoundKind::Union {
                    CompoundKind::Set
                } else {
                    CompoundKind::Tuple
                };
                items = self.splice(result, items)?;
            }
        }
        if matches!(result, CompoundKind::Set | CompoundKind::Union) {
            items = self.sorted_and_distinct(items)?;
        }
        Ok(if (result, &items) == (kind, &written) {
            collection
        } else {
            self.record(&layout(result, items, Ref::atom))
        })
    }

    /// Puts the items of each compound of this kind in its place.
    fn splice(&mut self, kind: CompoundKind, items: Vec<Ref>) -> Result<Vec<Ref>, Unfreezable> {
        let mut spliced = Vec::with_capacity(items.len());
        for item in items {
            if self.is(kind, item) {
                spliced.extend(self.items(item));
            } else {
                spliced.push(item);
            }
            self.check_size(spliced.len())?;
        }
        Ok(spliced)
    }

    fn sorted_and_distinct(&self, items: Vec<Ref>) -> Result<Vec<Ref>, Unfreezable> {
        let mut keyed = Vec::with_capacity(items.len());
        let mut size = 0;
        for item in items {
            keyed.push((self.key(item, &mut size)?, item));
        }
        keyed.sort_by(|a, b| a.0.shape.cmp(&b.0.shape));
        let mut seen = FxHashSet::default();
        Ok(keyed
            .iter()
            .filter(|(key, _)| seen.insert(key))
            .map(|&(_, item)| item)
            .collect())
    }

    fn key(&self, value: Ref, size: &mut usize) -> Result<ValueKey, Unfreezable> {
        let mut key = ValueKey::default();
        let mut stack = vec![(Feature::CAT, value)];
        while let Some((feature, value)) = stack.pop() {
            *size += 1;
            self.check_size(*size)?;
            let value = self.heap.find(value);
            let before = stack.len();
            stack.extend(
                self.heap
                    .features(value)
                    .iter()
                    .rev()
                    .filter(|(feature, _)| feature.0 < FIRST_HINT),
            );
            let content = match self.heap.shape(value) {
                Shape::Atom(atom) => Some(atom.0 << 1),
                Shape::Category => Some(((stack.len() - before) as u32) << 1 | 1),
                Shape::Unspecified => None,
            };
            key.shape.push((feature, content));
            if content.is_none() {
                key.variables.push(value);
            }
            // An item that freezing left out is a variable that occurs nowhere else.
            if self
                .header(value)
                .is_some_and(|(_, length)| stack.len() - before <= length)
            {
                key.variables.push(value);
            }
        }
        Ok(key)
    }

    fn check_size(&self, size: usize) -> Result<(), Unfreezable> {
        if size > self.limits.category_size.min(CAPACITY) {
            Err(Unfreezable::Limit(Limit::CategorySize))
        } else {
            Ok(())
        }
    }
}

/// The normal form of a written compound.
pub(crate) fn evaluate_written(compound: &Category, limits: &Limits) -> Result<Value, Limit> {
    let mut heap = Heap::default();
    let mut bindings = Bindings::default();
    let Ok(value) = heap.build(compound, &mut bindings) else {
        return Ok(Value::Category(Box::new(compound.clone())));
    };
    let value = Evaluator::new(&mut heap, limits)
        .evaluate(value)
        .map_err(|cause| match cause {
            Unfreezable::Limit(limit) => limit,
            Unfreezable::Cyclic => Limit::Nesting,
        })?;
    let mut names = FxHashMap::default();
    compound.each_variable(&mut |variable| {
        if let Some(value) = bindings.get(variable) {
            names.insert(heap.find(value), variable);
        }
    });
    Ok(write(&heap, value, &names, &mut FxHashSet::default()))
}

fn write(
    heap: &Heap,
    value: Ref,
    names: &FxHashMap<Ref, Variable>,
    tagged: &mut FxHashSet<Variable>,
) -> Value {
    match (heap.shape(value), names.get(&heap.find(value)).copied()) {
        (Shape::Atom(atom), _) => Value::Atom(atom),
        (shape, Some(name)) if shape == Shape::Unspecified || !tagged.insert(name) => {
            Value::Variable(name)
        }
        (_, tag) => {
            let features = heap
                .features(value)
                .iter()
                .map(|&(feature, value)| (feature, write(heap, value, names, tagged)));
            Value::Category(Box::new(Category {
                features: features.collect(),
                tag,
            }))
        }
    }
}
