//! One step of one metarule on one rule.

use smallvec::SmallVec;

use super::transform::{Transform, variables};
use super::writer::RuleWriter;
use crate::model::category::{Bindings, Category, Extends, Feature, Heap, Ref, Value, Variable};
use crate::model::grammar::{Daughter, Model};

/// A rule to apply a metarule to.
pub(super) struct InputRule<'r> {
    pub mother: &'r Category,
    pub daughters: &'r [Daughter],
    /// Of equal daughters before this index, one stands for all.
    pub alike: usize,
    /// Categories that share the rule's variables, and take no other part.
    pub carried: &'r [&'r Category],
    pub variables: u32,
}

/// The rule's variables keep their numbers, so what the step left alone is equal to what it was.
pub(super) struct Applied {
    pub mother: Category,
    /// Each with the daughter of the subject that it was.
    pub daughters: Vec<(Daughter, Option<usize>)>,
    pub carried: Vec<Category>,
    /// The daughter of the subject for each input daughter.
    pub matched: Vec<usize>,
}

/// More ways to match were tried than the limit allows.
pub(super) struct TooManyMatches;

/// A daughter of the new rule, while it is on the heap.
struct NewDaughter {
    category: Ref,
    head: bool,
    starred: bool,
    /// The daughter of the subject that it was.
    from: Option<usize>,
}

/// A rule on the heap, whose mother has been unified with that of a metarule's input.
struct Application<'a> {
    model: &'a Model,
    heap: &'a mut Heap,
    transform: &'a Transform,
    subject: &'a InputRule<'a>,
    mother: Ref,
    daughters: Vec<Ref>,
    carried: Vec<Ref>,
    own: Bindings,
    from_mother: Bindings,
    /// The nodes from this one on were made to match daughters.
    built: usize,
}

/// Every way to match gives an outcome.
pub(super) fn apply(
    model: &Model,
    heap: &mut Heap,
    transform: &Transform,
    subject: &InputRule,
    most_steps: usize,
) -> Result<Vec<Applied>, TooManyMatches> {
    let mut outcomes = Vec::new();
    let Some(mut step) = Application::new(model, heap, transform, subject) else {
        return Ok(outcomes);
    };
    let wanted = transform.mapping.input_daughters.len();
    // A depth-first search. Each level holds its daughter, and the state from before it was
    // matched.
    let mut matched = Vec::new();
    let mut undo = Vec::new();
    let mut bindings = Bindings::default();
    let mut next = 0;
    for _ in 0..most_steps {
        if matched.len() < wanted && next < subject.daughters.len() {
            if step.is_candidate(&matched, next) {
                let mark = step.heap.mark();
                let before = bindings.clone();
                let pattern = &transform.mapping.input_daughters[matched.len()].category;
                if step
                    .heap
                    .extends(step.daughters[next], pattern, &mut bindings)
                    == Extends::Yes
                {
                    matched.push(std::mem::take(&mut next));
                    undo.push((mark, before));
                    continue;
                }
                step.heap.undo(mark);
                bindings = before;
            }
            next += 1;
            continue;
        } else if matched.len() == wanted {
            outcomes.extend(step.outcome(&matched, bindings.clone()));
        }
        let (Some(last), Some((mark, before))) = (matched.pop(), undo.pop()) else {
            return Ok(outcomes);
        };
        step.heap.undo(mark);
        bindings = before;
        next = last + 1;
    }
    Err(TooManyMatches)
}

impl<'a> Application<'a> {
    /// Puts the rule on the heap, and unifies the mothers.
    fn new(
        model: &'a Model,
        heap: &'a mut Heap,
        transform: &'a Transform,
        subject: &'a InputRule,
    ) -> Option<Self> {
        let mapping = &transform.mapping;
        if !mapping.takes_rest && mapping.input_daughters.len() != subject.daughters.len() {
            return None;
        }
        heap.clear();
        let mut own = Bindings::default();
        let mut from_mother = Bindings::default();
        let mut build = |category: &Category| heap.build(category, &mut own).ok();
        let mother = build(subject.mother)?;
        let daughters = subject
            .daughters
            .iter()
            .map(|daughter| build(&daughter.category))
            .collect::<Option<_>>()?;
        let carried = subject
            .carried
            .iter()
            .map(|category| build(category))
            .collect::<Option<_>>()?;
        let input = heap.build(&mapping.input_mother, &mut from_mother).ok()?;
        heap.unify(mother, input).ok()?;
        let built = heap.size();
        Some(Application {
            model,
            heap,
            transform,
            subject,
            mother,
            daughters,
            carried,
            own,
            from_mother,
            built,
        })
    }

    fn is_candidate(&self, matched: &[usize], index: usize) -> bool {
        let daughters = self.subject.daughters;
        let input = &self.transform.mapping.input_daughters[matched.len()];
        // Of equal daughters the first free one is taken, or one match would be found many times.
        let has_free_twin = (1..self.subject.alike).contains(&index)
            && daughters[index - 1] == daughters[index]
            && !matched.contains(&(index - 1));
        !(daughters[index].starred
            || (input.head && !daughters[index].head)
            || matched.contains(&index)
            || has_free_twin)
    }

    fn outcome(&mut self, matched: &[usize], mut bindings: Bindings) -> Option<Applied> {
        let mapping = &self.transform.mapping;
        let subject = self.subject;
        // Looking at a FOOT feature of a daughter does not make the rule mention it.
        let mut unmentioned: Vec<Ref> = (self.built..self.heap.size()).map(Ref::node).collect();
        for variable in variables(&mapping.input_mother) {
            let value = self.from_mother.get(variable)?;
            match bindings.get(variable) {
                Some(other) => self.heap.unify(value, other).ok()?,
                None => bindings.set(variable, value),
            }
        }
        for variable in self.transform.inputs().flat_map(variables) {
            if self.transform.output_uses(variable) > 0 {
                unmentioned.retain(|&node| bindings.get(variable) != Some(node));
            }
        }

        let old = (self.mother, subject.mother);
        let mother = self.write_over(
            old,
            &mapping.input_mother,
            &mapping.output_mother,
            false,
            &mut bindings,
        )?;
        let daughters = self.new_daughters(matched, &mut bindings)?;
        let carried = if self.transform.keeps_rest() {
            &self.carried[..]
        } else {
            &[]
        };

        let roots: Vec<Ref> = std::iter::once(mother)
            .chain(daughters.iter().map(|daughter| daughter.category))
            .collect();
        let mut writer = RuleWriter::new(
            self.model,
            self.heap,
            &roots,
            carried,
            unmentioned,
            subject.variables,
        );
        for variable in (0..subject.variables).map(Variable) {
            writer.name(self.own.get(variable), Some(variable));
        }
        // The repetitions of a starred daughter share its variables, so one use is many.
        for output in &mapping.output_daughters {
            for variable in variables(&output.daughter.category) {
                if output.daughter.starred && self.transform.output_uses(variable) > 0 {
                    writer.name(bindings.get(variable), None);
                }
            }
        }
        let mother = writer.mother(mother);
        let mut written = Vec::new();
        for new in daughters {
            let daughter = Daughter {
                category: writer.daughter(new.category),
                head: new.head,
                starred: new.starred,
            };
            written.push((daughter, new.from));
        }
        let carried = carried
            .iter()
            .map(|&category| writer.daughter(category))
            .collect();
        Some(Applied {
            mother,
            daughters: written,
            carried,
            matched: matched.to_vec(),
        })
    }

    /// The daughters of the output, and then those that `W` stands for.
    fn new_daughters(
        &mut self,
        matched: &[usize],
        bindings: &mut Bindings,
    ) -> Option<Vec<NewDaughter>> {
        let mapping = &self.transform.mapping;
        let subject = self.subject;
        let mut daughters = Vec::new();
        for (number, output) in mapping.output_daughters.iter().enumerate() {
            let Daughter {
                ref category,
                head,
                starred,
            } = output.daughter;
            let Some(input) = output.over else {
                let category = self.heap.build(category, bindings).ok()?;
                daughters.push(NewDaughter {
                    category,
                    head,
                    starred,
                    from: None,
                });
                continue;
            };
            let index = matched[input];
            let pattern = &mapping.input_daughters[input].category;
            // Of several outputs over one input, one is that daughter and the others are copies.
            let first = || {
                mapping
                    .output_daughters
                    .iter()
                    .position(|other| other.over == output.over)
            };
            let is_copy = self.transform.kept(input).or_else(first) != Some(number);
            let old = (self.daughters[index], &subject.daughters[index].category);
            daughters.push(NewDaughter {
                category: self.write_over(old, pattern, category, is_copy, bindings)?,
                head: head || subject.daughters[index].head,
                starred,
                from: if is_copy { None } else { Some(index) },
            });
        }
        for (index, old) in subject.daughters.iter().enumerate() {
            if self.transform.keeps_rest() && !matched.contains(&index) {
                daughters.push(NewDaughter {
                    category: self.daughters[index],
                    head: old.head,
                    starred: old.starred,
                    from: Some(index),
                });
            }
        }
        Some(daughters)
    }

    /// The category `old` with the values of `output` in place of its own. Whatever else refers to
    /// it keeps the old.
    fn write_over(
        &mut self,
        (old, written): (Ref, &Category),
        input: &Category,
        output: &Category,
        is_copy: bool,
        bindings: &mut Bindings,
    ) -> Option<Ref> {
        let heap = &mut *self.heap;
        let untagged = Category {
            tag: None,
            ..output.clone()
        };
        let values = heap.build(&untagged, bindings).ok()?;
        let is_there = |&(feature, value): &(Feature, Ref)| {
            heap.lookup(old, feature)
                .is_some_and(|own| heap.find(own) == heap.find(value))
        };
        let mut new = old;
        if is_copy || !heap.features(values).iter().all(is_there) {
            let is_shared = written.tag.is_some()
                || input
                    .tag
                    .is_some_and(|tag| self.transform.output_uses(tag) > 0);
            if is_shared && self.model.terminal(written).is_none() {
                // What is not written over stays shared, also where it has no value yet.
                for feature in self.model.vocabulary.features() {
                    if !self.model.foot.contains(&feature) {
                        heap.value(old, feature);
                    }
                }
            }
            let slots: SmallVec<[_; 16]> = heap
                .features(old)
                .iter()
                .chain(heap.features(values))
                .copied()
                .collect();
            let mut category = Category::default();
            for (number, &(feature, _)) in slots.iter().enumerate() {
                category.set(feature, Value::Variable(Variable(number as u32)));
            }
            let mut slot_values = slots.iter().map(|&(_, value)| value).collect();
            new = heap.build(&category, &mut slot_values).ok()?;
        }
        if let Some(tag) = output.tag
            && input.tag != Some(tag)
        {
            match bindings.get(tag) {
                Some(other) => heap.unify(other, new).ok()?,
                None => bindings.set(tag, new),
            }
        }
        Some(new)
    }
}
