//! The public traits for values.

use std::error::Error;

use super::parser::ByEnvValue;
use super::{Innermost, Input, Leaf, ParseErrors, Plain, Read, Type};

/// A type that can be read from one variable, and can describe itself.
///
/// Any `FromStr` type already works as a field. Implement this instead to say what is expected in
/// errors and help, to mark the type secret, or to use it with [`get`](crate::get). It
/// [derives](macro@crate::EnvValue) for unit enums and newtypes.
///
/// ```
/// use envcfg::{EnvValue, FromEnv};
///
/// #[derive(Debug)]
/// struct Percent(u8);
///
/// impl EnvValue for Percent {
///     const EXPECTED: Option<&str> = Some("a percentage such as 75%");
///
///     fn parse(text: &str) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
///         let digits = text.strip_suffix('%').ok_or("the % sign is missing")?;
///         Ok(Self(digits.parse()?))
///     }
/// }
///
/// #[derive(Debug, FromEnv)]
/// struct Config {
///     sample: Percent,
/// }
///
/// let error = Config::from_vars([("SAMPLE", "75")]).unwrap_err().to_string();
/// assert!(error.contains("expected a percentage such as 75%: the % sign is missing"));
/// ```
pub trait EnvValue: Sized + 'static {
    /// Replaces "a valid `TypeName`" after the word "expected".
    const EXPECTED: Option<&'static str> = None;

    /// Whether every variable of this type is secret.
    const SECRET: bool = false;

    /// Parses `text`. A field passes it without outer white space.
    ///
    /// # Errors
    /// Why the text is not a value. The message is shown unless the variable is secret.
    fn parse(text: &str) -> Result<Self, Box<dyn Error + Send + Sync>>;

    #[doc(hidden)]
    const TYPE: Type = Type {
        built_in: false,
        ..match Self::EXPECTED {
            Some(words) => Type::of(Leaf::Described(words)),
            None => Type::named::<Self>(),
        }
        .secret_if(Self::SECRET)
    };

    #[doc(hidden)]
    fn read(input: Input<'_>) -> Result<Self, ParseErrors> {
        input.word(|text| Self::parse(text).map_err(|error| ParseErrors::saying(&with_causes(&*error))))
    }

    /// A shortcut for the usual spelling in a field with no rules. It must agree with `read`, or give
    /// `None` and leave `text` as it was.
    #[doc(hidden)]
    fn read_plain(_text: Plain<'_>) -> Option<Self> {
        None
    }
}

/// `error`, and each error that caused it.
fn with_causes(error: &(dyn Error + 'static)) -> impl std::fmt::Display {
    struct Chain<'e>(&'e (dyn Error + 'static));

    impl std::fmt::Display for Chain<'_> {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "{}", self.0)?;
            self.0.source().map_or(Ok(()), |cause| write!(f, ": {}", Chain(cause)))
        }
    }
    Chain(error)
}

/// What [`get`](crate::get) can return: an [`EnvValue`], alone or inside any nesting of `Option`,
/// [`Secret`](crate::Secret), `Vec`, arrays, sets and maps.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read without a struct",
    note = "for a type with `FromStr`, write `get_with(name, str::parse)` in place of `get(name)`",
    note = "for an enum or a newtype of your own, add `#[derive(envcfg::EnvValue)]`"
)]
pub trait Value: Read<ByEnvValue, ByEnvValue, <Self as Value>::Path> {
    #[doc(hidden)]
    type Path;
}

#[diagnostic::do_not_recommend]
impl<T: EnvValue> Value for T {
    type Path = Innermost;
}

/// `EnvValue::parse` for a type whose real parser is `EnvValue::read`.
#[doc(hidden)]
pub fn parse_by_reading<T: EnvValue>(text: &str) -> Result<T, Box<dyn Error + Send + Sync>> {
    let rules = &super::Rules::NONE;
    T::read(Input::of_text(text.as_bytes(), rules))
        .map_err(|_| format!("expected {}", super::Expected(&T::TYPE, *rules)).into())
}
