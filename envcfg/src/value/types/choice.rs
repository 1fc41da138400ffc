//! The variants of an enum.

use std::any::Any;

use crate::value::codec::{Codec, Reader, read_into};
use crate::value::grammar::word::{Choice, choose};
use crate::value::{Input, Leaf, ParseErrors, Type};

/// The position of the variant of the unit enum `T` that the input names.
pub fn read_choice<T: crate::EnvValue>(input: &Input<'_>) -> Result<usize, ParseErrors> {
    read_position(input, if let Leaf::Choice(choices) = T::TYPE.leaf { choices } else { &[] })
}

fn read_position(input: &Input<'_>, choices: &[Choice]) -> Result<usize, ParseErrors> {
    input.token(|text| {
        let chosen = choose(choices, text)?;
        input.rules.check_one_of(&|allowed| choose(choices, allowed) == Ok(chosen))?;
        Ok(chosen)
    })
}

/// The variable that picks a variant of a tagged enum. It reads as a `usize`.
pub struct Tag(pub &'static [Choice]);

impl Tag {
    pub const fn codec(&self) -> Codec<'_> {
        Codec { ty: Type::choice(self.0), reader: self }
    }
}

impl Reader for Tag {
    fn read(&self, input: Input<'_>, slot: &mut dyn Any) -> Result<(), ParseErrors> {
        read_into(input, slot, |input| read_position(&input, self.0))
    }
}
