//! One step of one metarule on one rule.

use smallvec::SmallVec;

use super::transform::{Transform, variables};
use crate::model::category::{
    Bindings, Category, Feature, Heap, Ref, Shape, Value, Variable, Verdict,
};
use crate::model::grammar::{Daughter, Model};

/// A rule to apply a metarule to.
pub(super) struct Subject<'r> {
    pub mother: &'r Category,
    pub daughters: &'r [Daughter],
    /// Of equal daughters before this index, one stands for all.
    pub alike: usize,
    /// Categories that share the rule's variables, and take no other part.
    pub carried: &'r [&'r Category],
    pub variables: u32,
}

/// The rule's variables keep their numbers, so what the step left alone is equal to what it was.
pub(super) struct Outcome {
    pub mother: Category,
    /// Each with the daughter of the subject that it was.
    pub daughters: Vec<(Daughter, Option<usize>)>,
    pub carried: Vec<Category>,
    /// The daughter of the subject for each input daughter.
    pub matched: Vec<usize>,
}

/// More ways to match were tried than the limit allows.
pub(super) struct TooManyMatches;

struct Step<'a> {
    model: &'a Model,
    heap: &'a mut Heap,
    transform: &'a Transform,
    subject: &'a Subject<'a>,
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
    subject: &Subject,
    most_steps: usize,
) -> Result<Vec<Outcome>, TooManyMatches> {
    let mut outcomes = Vec::new();
    let Some(mut step) = Step::new(model, heap, transform, subject) else {
        return Ok(outcomes);
    };
    let wanted = transform.mapping.input_daughters.len();
    // A depth-first search. Each level holds its daughter, and the state from before it was
    // matched.
    let (mut matched, mut undo) = (Vec::new(), Vec::new());
    let (mut bindings, mut next) = (Bindings::default(), 0);
    for _ in 0..most_steps {
        if matched.len() < wanted && next < subject.daughters.len() {
            if step.is_candidate(&matched, next) {
                let (mark, before) = (step.heap.mark(), bindings.clone());
                let pattern = &transform.mapping.input_daughters[matched.len()].category;
                if step
                    .heap
                    .extends(step.daughters[next], pattern, &mut bindings)
                    == Verdict::Yes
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
        (bindings, next) = (before, last + 1);
    }
    Err(TooManyMatches)
}

impl<'a> Step<'a> {
    /// Puts the rule on the heap, and unifies the mothers.
    fn new(
        model: &'a Model,
        heap: &'a mut Heap,
        transform: &'a Transform,
        subject: &'a Subject,
    ) -> Option<Self> {
        let mapping = &transform.mapping;
        if !mapping.takes_rest && mapping.input_daughters.len() != subject.daughters.len() {
            return None;
        }
        heap.clear();
        let (mut own, mut from_mother) = (Bindings::default(), Bindings::default());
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
        Some(Step {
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
        let (daughters, input) = (
            self.subject.daughters,
            &self.transform.mapping.input_daughters[matched.len()],
        );
        let has_free_twin = (1..self.subject.alike).contains(&index)
            && daughters[index - 1] == daughters[index]
            && !matched.contains(&(index - 1));
        !(daughters[index].starred
            || (input.head && !daughters[index].head)
            || matched.contains(&index)
            || has_free_twin)
    }

    fn outcome(&mut self, matched: &[usize], mut bindings: Bindings) -> Option<Outcome> {
        let (mapping, subject) = (&self.transform.mapping, self.subject);
        // Looking at a FOOT feature of a daughter does not make the rule mention it.
        let mut unmentioned: Vec<Ref> = (self.built..self.heap.size()).map(Ref::node).collect();
        for variable in variables(&mapping.input_mother) {
            let value = self.from_mother.get(variable)?;
            match bindings.get(variable) {
                Some(other) => self.heap.unify(value, other).ok()?,
                None => bindings.set(variable, value),
            }
        }
        for variable in self
            .transform
            .inputs()
            .flat_map(variables)
            .filter(|&v| self.transform.output_uses(v) > 0)
        {
            unmentioned.retain(|&node| bindings.get(variable) != Some(node));
        }

        let old = (self.mother, subject.mother);
        let mother = self.write_over(
            old,
            &mapping.input_mother,
            &mapping.output_mother,
            false,
            &mut bindings,
        )?;
        let mut daughters: Vec<(Ref, [bool; 2], Option<usize>)> = Vec::new();
        for (number, output) in mapping.output_daughters.iter().enumerate() {
            let Daughter {
                category,
                head,
                starred,
            } = &output.daughter;
            daughters.push(match output.over {
                None => (
                    self.heap.build(category, &mut bindings).ok()?,
                    [*head, *starred],
                    None,
                ),
                Some(input) => {
                    let (index, pattern) =
                        (matched[input], &mapping.input_daughters[input].category);
                    let first = || {
                        mapping
                            .output_daughters
                            .iter()
                            .position(|other| other.over == output.over)
                    };
                    let is_copy = self.transform.kept(input).or_else(first) != Some(number);
                    let old = (self.daughters[index], &subject.daughters[index].category);
                    let new = self.write_over(old, pattern, category, is_copy, &mut bindings)?;
                    (
                        new,
                        [*head || subject.daughters[index].head, *starred],
                        (!is_copy).then_some(index),
                    )
                }
            });
        }
        let rest = subject
            .daughters
            .iter()
            .enumerate()
            .filter(|(index, _)| !matched.contains(index));
        let rest = rest.filter(|_| self.transform.keeps_rest());
        daughters.extend(
            rest.map(|(index, old)| (self.daughters[index], [old.head, old.starred], Some(index))),
        );
        let carried = if self.transform.keeps_rest() {
            &self.carried[..]
        } else {
            &[]
        };

        let roots: Vec<Ref> = std::iter::once(mother)
            .chain(daughters.iter().map(|daughter| daughter.0))
            .collect();
        let mut writer = Writer::new(
            self.model,
            self.heap,
            &roots,
            carried,
            unmentioned,
            subject.variables,
        );
        (0..subject.variables)
            .map(Variable)
            .for_each(|variable| writer.name(self.own.get(variable), Some(variable)));
        // The repetitions of a starred daughter share its variables, so one use is many.
        for output in mapping
            .output_daughters
            .iter()
            .filter(|output| output.daughter.starred)
        {
            let shared = variables(&output.daughter.category).into_iter();
            shared
                .filter(|&v| self.transform.output_uses(v) > 0)
                .for_each(|v| writer.name(bindings.get(v), None));
        }
        let mother = writer.mother(mother);
        let daughters = daughters
            .into_iter()
            .map(|(category, [head, starred], from)| {
                (
                    Daughter {
                        category: writer.daughter(category),
                        head,
                        starred,
                    },
                    from,
                )
            });
        let daughters = daughters.collect();
        let carried = carried
            .iter()
            .map(|&category| writer.daughter(category))
            .collect();
        Some(Outcome {
            mother,
            daughters,
            carried,
            matched: matched.to_vec(),
        })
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
        let values = heap
            .build(
                &Category {
                    tag: None,
                    ..output.clone()
                },
                bindings,
            )
            .ok()?;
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
                for feature in self
                    .model
                    .vocabulary
                    .features()
                    .filter(|feature| !self.model.foot.contains(feature))
                {
                    heap.value(old, feature);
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
            new = heap
                .build(
                    &category,
                    &mut slots.iter().map(|&(_, value)| value).collect(),
                )
                .ok()?;
        }
        if let Some(tag) = output.tag.filter(|&tag| input.tag != Some(tag)) {
            match bindings.get(tag) {
                Some(other) => heap.unify(other, new).ok()?,
                None => bindings.set(tag, new),
            }
        }
        Some(new)
    }
}

/// Writes a rule down again, in a form that does not depend on the order of its daughters: a shared
/// category stands in full where it is a daughter, or else in the mother, or else in each daughter
/// that has it.
struct Writer<'a> {
    model: &'a Model,
    heap: &'a Heap,
    uses: Vec<u32>,
    /// The nodes that keep their variable even if it is used once.
    names: Vec<Option<Variable>>,
    unmentioned: Vec<Ref>,
    first_free: u32,
    written: Vec<Ref>,
}

impl<'a> Writer<'a> {
    fn new(
        model: &'a Model,
        heap: &'a Heap,
        roots: &[Ref],
        carried: &[Ref],
        unmentioned: Vec<Ref>,
        first_free: u32,
    ) -> Self {
        let mut uses = vec![0; heap.size()];
        for &root in roots.iter().chain(carried) {
            heap.walk(root, |node, _| {
                uses[node] += 1;
                uses[node] == 1
            });
        }
        let written = roots.iter().map(|&root| heap.find(root)).collect();
        Writer {
            model,
            heap,
            uses,
            names: vec![None; heap.size()],
            unmentioned,
            first_free,
            written,
        }
    }

    fn name(&mut self, value: Option<Ref>, name: Option<Variable>) {
        if let Some(node) = value.and_then(|value| self.heap.find(value).as_node()) {
            self.names[node].get_or_insert(name.unwrap_or(Variable(self.first_free + node as u32)));
        }
    }

    fn variable(&self, value: Ref, is_mention: bool) -> Option<Variable> {
        let node = value.as_node()?;
        self.names[node]
            .or((self.uses[node] > 1 || is_mention)
                .then_some(Variable(self.first_free + node as u32)))
    }

    fn mother(&mut self, category: Ref) -> Category {
        self.category(self.heap.find(category))
    }

    fn daughter(&mut self, category: Ref) -> Category {
        let (before, category) = (self.written.len(), self.heap.find(category));
        self.written.push(category);
        let category = self.category(category);
        self.written.truncate(before);
        category
    }

    fn category(&mut self, category: Ref) -> Category {
        let heap = self.heap;
        let mut features = Vec::with_capacity(heap.features(category).len());
        for &(feature, value) in heap.features(category) {
            let value = heap.find(value);
            let written = match heap.shape(value) {
                Shape::Atom(atom) => Some(Value::Atom(atom)),
                Shape::Category if !self.written.contains(&value) => {
                    self.written.push(value);
                    Some(Value::Category(Box::new(self.category(value))))
                }
                _ => {
                    let is_mention =
                        self.model.foot.contains(&feature) && !self.unmentioned.contains(&value);
                    self.variable(value, is_mention).map(Value::Variable)
                }
            };
            features.extend(written.map(|value| (feature, value)));
        }
        Category {
            features,
            tag: self.variable(category, false),
        }
    }
}
