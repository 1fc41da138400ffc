use std::any::Any;
use std::fmt::{self, Display};
use std::marker::PhantomData;

use crate::common::list::CollectVec;
use crate::load::ProcessDirectly;
use crate::load::{Environment, Request, Scope};
use crate::schema::verify::misfit;
use crate::schema::{Field, FieldDefault, Group, Options, Purpose};
use crate::value::Rules;
use crate::value::codec::{Closure, Codec};
use crate::value::encoding::{BASE64, HEX};
use crate::{Env, Error, Problem, ProblemKind, Value};

/// One variable of type `T`, to [add](super::Vars::add) or to [read alone](Self::get). It is required
/// unless it has a default or is an `Option`, a list or a map.
///
/// Each method does what the attribute of its name does.
///
/// ```
/// use envcfg::declare::Var;
/// use std::time::Duration;
///
/// let timeout = Var::<Duration>::new("EXAMPLE_TIMEOUT_MS").unit("ms").default(250).get()?;
/// assert_eq!(timeout, Duration::from_millis(250));
/// # Ok::<(), envcfg::Error>(())
/// ```
#[must_use = "add it to a `Vars`, or call `get`"]
pub struct Var<T>(pub(super) Declaration, PhantomData<fn() -> T>);

pub(super) type Loaded = Option<Box<dyn Any + Send + Sync>>;

pub(super) struct Declaration {
    pub(super) name: String,
    settings: Settings,
    parser: Box<dyn Parser>,
    pub(super) load: fn(&mut Scope<'_, '_>, usize) -> Loaded,
}

#[derive(Default)]
struct Settings {
    description: String,
    default: Option<String>,
    dev_default: Option<String>,
    example: Option<String>,
    min: Option<String>,
    max: Option<String>,
    one_of: Vec<String>,
    secret: Option<bool>,
    separator: Option<String>,
    unit: Option<String>,
    radix: Option<u32>,
    format: Option<String>,
    encoding: Option<String>,
}

trait Parser: Send + Sync {
    fn codec(&self) -> Codec<'_>;
}

impl<T: Value<Path: 'static>> Parser for PhantomData<fn() -> T> {
    fn codec(&self) -> Codec<'_> {
        Codec::of::<T>()
    }
}

impl<F: Fn(&str) -> Result<T, E> + Send + Sync, T: 'static, E: Display> Parser for Closure<F, T> {
    fn codec(&self) -> Codec<'_> {
        Self::codec(self)
    }
}

impl<T: Send + Sync + 'static> Var<T> {
    /// A variable that is read as a field of type `T` would be.
    pub fn new(name: impl Into<String>) -> Self
    where
        T: Value,
    {
        Self::declare(name.into(), Box::new(PhantomData::<fn() -> T>))
    }

    /// A variable with a parser of your own. Without a default it is required.
    pub fn with_parser<E: Display>(
        name: impl Into<String>,
        parse: impl Fn(&str) -> Result<T, E> + Send + Sync + 'static,
    ) -> Self {
        Self::declare(name.into(), Box::new(Closure::new(parse)))
    }

    fn declare(name: String, parser: Box<dyn Parser>) -> Self {
        let load = |scope: &mut Scope<'_, '_>, index| -> Loaded { Some(Box::new(scope.value::<T>(index)?)) };
        Self(Declaration { name, settings: Settings::default(), parser, load }, PhantomData)
    }

    /// Reads it from the process environment, or from the [installed](Env::install) snapshot.
    ///
    /// # Errors
    /// It is missing or invalid, or has an option that its type cannot apply.
    pub fn get(&self) -> Result<T, Error> {
        self.read(crate::api::global::installed_or(&ProcessDirectly))
    }

    /// Reads it from `env`.
    ///
    /// # Errors
    /// As for [`get`](Self::get).
    pub fn get_from(&self, env: &Env) -> Result<T, Error> {
        self.read(env)
    }

    fn read(&self, environment: &dyn Environment) -> Result<T, Error> {
        with_group("Variable", std::slice::from_ref(&self.0), |group, misfits| {
            Error::check(misfits)?;
            let mut value = None;
            environment
                .load(&Request::new(group, Purpose::Get), &mut |scope| value = scope.value(0))
                .finish(value)
        })
    }

    /// What it is for.
    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.0.settings.description = description.into();
        self
    }

    /// The text to parse when it is not set, such as `8080` or `"30s"`.
    pub fn default(mut self, text: impl Display) -> Self {
        self.0.settings.default = Some(text.to_string());
        self
    }

    /// The default when `APP_ENV` is `dev`, `development`, `local` or `test`.
    pub fn dev_default(mut self, text: impl Display) -> Self {
        self.0.settings.dev_default = Some(text.to_string());
        self
    }

    /// A value to show in documents.
    pub fn example(mut self, text: impl Display) -> Self {
        self.0.settings.example = Some(text.to_string());
        self
    }

    /// The least number, duration or size.
    pub fn min(mut self, text: impl Display) -> Self {
        self.0.settings.min = Some(text.to_string());
        self
    }

    /// The greatest number, duration or size.
    pub fn max(mut self, text: impl Display) -> Self {
        self.0.settings.max = Some(text.to_string());
        self
    }

    /// The allowed values.
    pub fn one_of(mut self, choices: impl IntoIterator<Item = impl Display>) -> Self {
        self.0.settings.one_of = choices.into_iter().map(|choice| choice.to_string()).collect_vec();
        self
    }

    /// Marks it as secret or not, whatever its name says. A secret type stays secret.
    pub fn secret(mut self, secret: bool) -> Self {
        self.0.settings.secret = Some(secret);
        self
    }

    /// What stands between the items of a collection.
    pub fn separator(mut self, separator: impl Into<String>) -> Self {
        self.0.settings.separator = Some(separator.into());
        self
    }

    /// The unit of a duration that is a bare number, such as `"ms"`.
    pub fn unit(mut self, unit: impl Into<String>) -> Self {
        self.0.settings.unit = Some(unit.into());
        self
    }

    /// The base of an integer, from 2 to 36.
    pub fn radix(mut self, radix: u32) -> Self {
        self.0.settings.radix = Some(radix);
        self
    }

    /// jiff's `strptime` format for a date or time.
    pub fn format(mut self, format: impl Into<String>) -> Self {
        self.0.settings.format = Some(format.into());
        self
    }

    /// `"base64"` or `"hex"`, to decode the text before it is parsed.
    pub fn encoding(mut self, encoding: impl Into<String>) -> Self {
        self.0.settings.encoding = Some(encoding.into());
        self
    }
}

impl Settings {
    /// What the derive would refuse by its spelling alone.
    fn mistake(&self) -> Option<&'static str> {
        if self.radix.is_some_and(|radix| !(2..=36).contains(&radix)) {
            Some("a radix is from 2 to 36")
        } else if self
            .separator
            .as_ref()
            .is_some_and(|separator| separator.is_empty() || separator.contains('\\'))
        {
            Some("a separator needs at least one character, and no backslash")
        } else if !matches!(self.encoding.as_deref(), None | Some("base64" | "hex")) {
            Some("unknown encoding; write \"base64\" or \"hex\"")
        } else {
            None
        }
    }

    fn rules<'a>(&'a self, one_of: &'a [&'a str]) -> Rules<'a> {
        if self.mistake().is_some() {
            return Rules::NONE;
        }
        Rules {
            min: self.min.as_deref(),
            max: self.max.as_deref(),
            one_of,
            separator: self.separator.as_deref(),
            unit: self.unit.as_deref(),
            radix: self.radix,
            format: self.format.as_deref(),
            encoding: self.encoding.as_deref().map(|name| if name == "hex" { HEX } else { BASE64 }),
            ..Rules::NONE
        }
    }

    fn options(&self) -> Options<'_> {
        Options {
            secret: self.secret,
            dev_default: text(&self.dev_default),
            example: text(&self.example),
            ..Options::NONE
        }
    }
}

fn text(setting: &Option<String>) -> FieldDefault<'_> {
    setting.as_deref().map_or(FieldDefault::None, FieldDefault::Text)
}

/// Calls `use_group` with the schema of `declarations`, and what the compiler would have said of it.
pub(super) fn with_group<R>(
    name: &str,
    declarations: &[Declaration],
    use_group: impl FnOnce(&Group<'_>, Vec<Problem>) -> R,
) -> R {
    let all = || declarations.iter().map(|declaration| &declaration.settings);
    let choices =
        all().map(|settings| settings.one_of.iter().map(String::as_str).collect_vec()).collect_vec();
    let attributes = all()
        .zip(&choices)
        .map(|(settings, one_of)| (settings.rules(one_of), settings.options()))
        .collect_vec();
    let fields = declarations.iter().zip(&attributes).map(
        |(Declaration { name, settings, parser, .. }, (rules, options))| {
            Field::value(name, &settings.description, parser.codec(), text(&settings.default), rules, options)
        },
    );
    let fields = fields.collect_vec();
    let misfits = all().zip(&fields).filter_map(|(settings, field)| {
        let mistake = settings
            .mistake()
            .map(|mistake| Problem::new(ProblemKind::Schema, mistake).named(field.own_name()));
        mistake.or_else(|| misfit(field))
    });
    use_group(&Group { name, fields: &fields, ..Group::EMPTY }, misfits.collect_vec())
}

impl<T> fmt::Debug for Var<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Var").field(&self.0.name).finish()
    }
}
