//! What an expression stands for.

use crate::language::{ListKind, Name};
use crate::number::Number;
use std::any::Any;
use std::rc::Rc;

/// A condition is the number 1 where it holds, and 0 elsewhere.
#[derive(Clone)]
pub(crate) enum Value {
    Number(Number),
    /// No value. A sum with it is absent, and `min` and `max` pass it over.
    Absent,
    Symbol(Symbol),
    List(Rc<List>),
    /// A number or absent, depending on something that only the model's algebra knows.
    Unknown(Rc<dyn Any>),
}

/// A matrix is a list of rows.
pub(crate) struct List {
    pub items: Vec<Value>,
    pub shape: ListKind,
}

/// A value that can be a finite index.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    Number(Number),
    Symbol(Symbol),
}

/// What stands only for itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    /// A word that nothing defines.
    Word(Name),
    Vertex(u32),
}

/// What kind of thing a value is. A value that is unknown or absent is a number.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    Number,
    Word,
    Vertex,
    List,
    Set,
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Number => "a number",
            Self::Word => "a symbol",
            Self::Vertex => "a vertex",
            Self::List => "a list",
            Self::Set => "a set",
        })
    }
}

impl Value {
    pub const FALSE: Self = Self::Number(Number::ZERO);

    pub fn integer(value: i64) -> Self {
        Self::Number(value.into())
    }

    pub fn truth(holds: bool) -> Self {
        Self::integer(holds.into())
    }

    pub fn list(items: Vec<Self>, shape: ListKind) -> Self {
        Self::List(Rc::new(List { items, shape }))
    }

    pub fn type_of(&self) -> Type {
        match self {
            Self::Number(_) | Self::Absent | Self::Unknown(_) => Type::Number,
            Self::Symbol(Symbol::Word(_)) => Type::Word,
            Self::Symbol(Symbol::Vertex(_)) => Type::Vertex,
            Self::List(list) if list.shape == ListKind::Set => Type::Set,
            Self::List(_) => Type::List,
        }
    }

    pub fn number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn as_list(&self) -> Option<&List> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    /// For a condition: whether it never holds.
    pub fn is_false(&self) -> bool {
        self.number().is_some_and(Number::is_zero)
    }

    /// For a condition: whether it always holds.
    pub fn is_true(&self) -> bool {
        self.number().is_some_and(|number| !number.is_zero())
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }

    /// Without the brackets of a list of one, which may only have grouped.
    pub fn ungrouped(self) -> Self {
        match self.as_list().map(|list| &list.items[..]) {
            Some([only]) => only.clone().ungrouped(),
            _ => self,
        }
    }

    pub fn key(&self) -> Option<Key> {
        match self {
            Self::Number(number) => Some(Key::Number(number.clone())),
            Self::Symbol(symbol) => Some(Key::Symbol(*symbol)),
            _ => None,
        }
    }
}

impl From<Key> for Value {
    fn from(key: Key) -> Self {
        match key {
            Key::Number(number) => Self::Number(number),
            Key::Symbol(symbol) => Self::Symbol(symbol),
        }
    }
}

impl From<Option<Number>> for Value {
    fn from(number: Option<Number>) -> Self {
        number.map_or(Self::Absent, Self::Number)
    }
}

/// The entries, from lists at any depth.
pub(super) fn flattened(values: &[Value]) -> Vec<Value> {
    values
        .iter()
        .flat_map(|value| value.as_list().map_or_else(|| vec![value.clone()], |list| flattened(&list.items)))
        .collect()
}
