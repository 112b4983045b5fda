//! Whether a category extends another, while its values may still be open.

use super::{Bindings, Category, Heap, Ref, Shape, Value, Variable};

/// `No` and `Yes` are final, however the variables are bound later. The least of two is their
/// conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    No,
    Maybe,
    Yes,
}

impl Heap {
    /// Whether `category` has all the information of `general`, whose variables take the values
    /// that they meet.
    pub fn extends(
        &mut self,
        category: Ref,
        general: &Category,
        bindings: &mut Bindings,
    ) -> Verdict {
        let mut verdict = general
            .tag
            .map_or(Verdict::Yes, |tag| self.meet(tag, category, bindings));
        for (feature, wanted) in &general.features {
            verdict = verdict.min(match (wanted, self.shape_of(category, *feature)) {
                (Value::Variable(variable), _) => {
                    let value = self.value(category, *feature);
                    self.meet(*variable, value, bindings)
                }
                (_, Shape::Unspecified) => Verdict::Maybe,
                (Value::Atom(wanted), Shape::Atom(found)) if *wanted == found => Verdict::Yes,
                (Value::Category(inner), Shape::Category) => {
                    let value = self.value(category, *feature);
                    self.extends(value, inner, bindings)
                }
                _ => return Verdict::No,
            });
        }
        verdict
    }

    fn meet(&mut self, variable: Variable, value: Ref, bindings: &mut Bindings) -> Verdict {
        let Some(earlier) = bindings.get(variable) else {
            bindings.set(variable, value);
            return Verdict::Yes;
        };
        if self.find(earlier) == self.find(value) {
            return Verdict::Yes;
        }
        let mark = self.mark();
        let unifiable = self.unify(earlier, value).is_ok();
        self.undo(mark);
        if unifiable {
            Verdict::Maybe
        } else {
            Verdict::No
        }
    }

    /// Gives a variable to each open feature that `general` looks at, so that all its unknowns are
    /// nodes.
    pub fn expose(&mut self, category: Ref, general: &Category) {
        for (feature, wanted) in &general.features {
            let value = self.value(category, *feature);
            if let (Value::Category(inner), Shape::Category) = (wanted, self.shape(value)) {
                self.expose(value, inner);
            }
        }
    }
}
