//! Whether a category extends another, while its values may still be open.

use super::{Bindings, Category, Heap, Ref, Shape, Value, Variable};

/// `No` and `Yes` are final, however the variables are bound later. The least of two is their
/// conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extends {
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
    ) -> Extends {
        let mut verdict = general
            .tag
            .map_or(Extends::Yes, |tag| self.meet(tag, category, bindings));
        for (feature, wanted) in &general.features {
            verdict = verdict.min(match (wanted, self.shape_of(category, *feature)) {
                (Value::Variable(variable), _) => {
                    let value = self.value(category, *feature);
                    self.meet(*variable, value, bindings)
                }
                (_, Shape::Unspecified) => Extends::Maybe,
                (Value::Atom(wanted), Shape::Atom(found)) if *wanted == found => Extends::Yes,
                (Value::Category(inner), Shape::Category) => {
                    let value = self.value(category, *feature);
                    self.extends(value, inner, bindings)
                }
                _ => return Extends::No,
            });
        }
        verdict
    }

    fn meet(&mut self, variable: Variable, value: Ref, bindings: &mut Bindings) -> Extends {
        let Some(earlier) = bindings.get(variable) else {
            bindings.set(variable, value);
            return Extends::Yes;
        };
        if self.find(earlier) == self.find(value) {
            return Extends::Yes;
        }
        let mark = self.mark();
        let unifiable = self.unify(earlier, value).is_ok();
        self.undo(mark);
        if unifiable {
            Extends::Maybe
        } else {
            Extends::No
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
