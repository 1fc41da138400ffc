//! In 0.1.0, an attribute took a literal or a path.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::marker::PhantomData;
use std::num::ParseIntError;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use envcfg::{EnvValue, FromEnv, Secret, ToEnv, Violations};

use super::show;

pub fn print() {
    show::<Literals>(&[("L_B", "b")]);
    show::<Computed>(&[]);
    show::<Parsed>(&[("PATH", "1"), ("QUALIFIED", "2"), ("ITEMS", "3,4"), ("SHARED", "5"), ("STATIC", "6")]);
    show::<Checked>(&[("TEXT", "a"), ("PATH", "b"), ("LIST", "1"), ("SHARED", "c"), ("HIDDEN", "d")]);
    show::<Generic<'_, u8, Colour, Inner, 2>>(&[("ONE", "1"), ("COLOUR", "red"), ("PAIR", "1,2")]);
    show::<Either<Inner>>(&[("KIND", "left"), ("SIZE", "3")]);
    show::<Odd>(&[("TYPE", "a"), ("WRAPPED", "1"), ("NAMED", "b"), ("WORD", "on")]);
    show::<Packed>(&[("SMALL", "1"), ("LARGE", "2")]);
    show::<ByMacro>(&[]);
    show::<shadowed::Config>(&[("PORT", "1")]);
    let written = Computed::from_vars([("PATH", "9")]).unwrap().to_env().unwrap();
    println!("{}", written.to_dotenv());
}

#[derive(Debug, FromEnv)]
#[env(prefix = r"L_", mode_var = "MODE", crate = "::envcfg")]
struct Literals {
    #[env(default = -1, min = -5, max = 0x10)]
    negative: i8,
    #[env(default = 1_000u32, one_of = [1_000, 2_000])]
    suffixed: u32,
    #[env(default = 1e3, min = 0.5)]
    float: f64,
    #[env(default = 30s, max = "1m")]
    unit: Duration,
    #[env(default = 'x', example = 'y')]
    letter: char,
    #[env(default = true, dev_default = false, deprecated)]
    switch: bool,
    #[env(default = [1, -2], min_len = 1, max_len = 2)]
    list: Vec<i8>,
    #[env(default = [])]
    empty: Vec<String>,
    #[env(alias = "A", alias = "B")]
    #[env(secret = true, required_if = switch)]
    repeated: Option<String>,
}

pub trait Clock: Debug {}

#[derive(Debug)]
pub struct System;

impl Clock for System {}

pub fn boxed_clock() -> Box<System> {
    Box::new(System)
}

pub fn seven() -> u8 {
    7
}

pub fn from_seven<T: From<u8>>() -> T {
    7.into()
}

const POINTER: fn() -> u8 = seven;
static STATIC_POINTER: fn() -> u8 = seven;
static DYNAMIC: &(dyn Fn() -> u8 + Sync) = &seven;

trait Pair<A, B> {
    fn first() -> u8 {
        1
    }
}

impl<A, B> Pair<A, B> for System {}

#[derive(Debug, FromEnv, ToEnv)]
struct Computed {
    #[env(default_with = self::seven)]
    path: u8,
    #[env(default_with = Self::own)]
    associated: u8,
    #[env(default_with = POINTER)]
    constant: u8,
    #[env(default_with = STATIC_POINTER)]
    pointer: u8,
    #[env(skip, default_with = DYNAMIC)]
    dynamic: u8,
    #[env(default_with = from_seven)]
    inferred: u64,
    #[env(default_with = from_seven::<u32>)]
    turbofish: u32,
    #[env(default_with = ::std::default::Default::default)]
    absolute: u8,
    #[env(default_with = <System as Pair<u8, Vec<u8>>>::first, secret = false)]
    qualified: u8,
    #[env(default_with = BTreeMap::<String, u8>::new, separator = ";")]
    map: BTreeMap<String, u8>,
    #[env(default_with = <BTreeSet<u8>>::new)]
    set: BTreeSet<u8>,
    #[env(default)]
    plain: Option<String>,
}

impl Computed {
    fn own() -> u8 {
        3
    }
}

fn shared_number(text: &str) -> Result<Arc<u8>, ParseIntError> {
    text.parse().map(Arc::new)
}

fn any_text(text: impl Into<String>) -> Result<String, &'static str> {
    Ok(text.into())
}

fn optional(text: &str) -> Result<Option<u8>, String> {
    Ok(text.parse().ok())
}

fn clock(_: &str) -> Result<Box<dyn Clock>, String> {
    Ok(boxed_clock())
}

type Parser = fn(&str) -> Result<u8, ParseIntError>;
static PARSER: LazyLock<Parser> = LazyLock::new(|| u8::from_str);

#[derive(Debug, FromEnv)]
struct Parsed {
    #[env(parse_with = u8::from_str)]
    path: u8,
    #[env(parse_with = <u8 as FromStr>::from_str)]
    qualified: Option<u8>,
    #[env(parse_with = str::parse::<u16>)]
    items: Vec<u16>,
    #[env(parse_with = shared_number)]
    shared: Arc<u8>,
    #[env(parse_with = shared_number)]
    all_shared: Vec<Arc<u8>>,
    #[env(parse_with = PARSER)]
    r#static: Secret<u8>,
    #[env(parse_with = any_text, default = "a")]
    generic: String,
    #[env(parse_with = optional)]
    whole_option: Option<u8>,
    #[env(parse_with = clock, default = "system")]
    boxed: Box<dyn Clock>,
    #[env(parse_with = PathBuf::try_from)]
    converted: Option<PathBuf>,
    #[env(json)]
    tuple: Option<(u8, String)>,
    #[env(json, default = "[1]")]
    boxed_slice: Box<[u8]>,
}

fn is_text(_: &str) -> Result<(), String> {
    Ok(())
}

fn is_path(_: &Path) -> Result<(), Box<dyn std::error::Error>> {
    Ok(())
}

fn is_list(_: &[u16]) -> Result<(), std::convert::Infallible> {
    Ok(())
}

fn is_shared(_: &Arc<str>) -> std::io::Result<()> {
    Ok(())
}

fn is_small(number: &u8) -> Result<(), impl Display + use<>> {
    if *number < 9 { Ok(()) } else { Err("too large") }
}

fn is_printable(_: &dyn Debug) -> Result<(), Cow<'static, str>> {
    Ok(())
}

type Check = fn(&str) -> Result<(), String>;
static CHECK: LazyLock<Check> = LazyLock::new(|| is_text);

/// The type's validator takes a trait object.
#[derive(Debug, FromEnv)]
#[env(validate = is_printable)]
struct Checked {
    #[env(validate = is_text)]
    text: String,
    #[env(validate = is_path)]
    path: Option<PathBuf>,
    #[env(validate = is_list)]
    list: Vec<u16>,
    #[env(validate = is_shared)]
    shared: Arc<str>,
    #[env(validate = is_text)]
    within_shared: Option<Arc<str>>,
    #[env(validate = CHECK)]
    hidden: Secret<String>,
    #[env(validate = is_small)]
    number: Option<u8>,
    #[env(nested)]
    inner: Box<Inner>,
}

/// It has a destructor, and its validator's error borrows from it.
#[derive(Debug, FromEnv, ToEnv)]
#[env(validate = Inner::check)]
struct Inner {
    #[env(default = 1)]
    size: u8,
    #[env(skip)]
    complaint: String,
}

impl Inner {
    fn check(&self) -> Result<(), &str> {
        if self.size > 0 { Ok(()) } else { Err(&self.complaint) }
    }
}

impl Drop for Inner {
    fn drop(&mut self) {}
}

#[derive(Debug)]
struct Colour(String);

impl FromStr for Colour {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        Ok(Self(text.to_owned()))
    }
}

#[derive(Debug, FromEnv)]
#[env(validate = Self::check)]
struct Generic<'a, T: Default, C, G = Inner, const N: usize = 1>
where
    C: FromStr,
{
    one: T,
    many: Vec<T>,
    shared_map: Option<BTreeMap<String, T>>,
    #[env(default)]
    defaulted: T,
    #[env(default_with = T::default)]
    computed: T,
    colour: C,
    colours: Option<Vec<C>>,
    pair: [u16; N],
    #[env(nested)]
    group: G,
    #[env(nested)]
    optional: Option<G>,
    #[env(nested)]
    list: Vec<G>,
    #[env(nested)]
    map: BTreeMap<String, G>,
    #[env(skip)]
    borrowed: Option<&'a str>,
    #[env(skip)]
    marker: PhantomData<fn(&'a T)>,
}

impl<T: Default, C: FromStr, G, const N: usize> Generic<'_, T, C, G, N> {
    fn check(&self) -> Result<(), Violations> {
        Violations::new().into_result()
    }
}

#[derive(Debug, FromEnv, ToEnv)]
#[env(tag = "KIND", validate = is_printable)]
enum Either<G: Debug> {
    Left(G),
    #[env(name = "r", alias = "rechts")]
    Right {
        #[env(skip, default_with = seven)]
        spare: u8,
    },
    Empty {},
    #[env(default)]
    Neither,
}

#[derive(Debug, EnvValue)]
struct Wrapped<T>(T);

#[derive(Debug, EnvValue)]
#[env(validate = Self::check, secret = false)]
struct Named {
    text: Box<str>,
}

impl Named {
    fn check(&self) -> Result<(), String> {
        is_text(&self.text)
    }
}

#[derive(Debug, EnvValue)]
#[repr(u8)]
enum Word {
    On = 1,
    #[env(name = "no")]
    Off = 4,
}

type Alias = Option<Vec<Colour>>;

#[derive(Debug, FromEnv)]
#[allow(non_snake_case)]
#[non_exhaustive]
struct Odd {
    r#type: String,
    wrapped: Wrapped<u8>,
    named: Named,
    word: Word,
    aliased: Alias,
    projected: <Vec<Option<u8>> as IntoIterator>::Item,
    camelCase: Option<Cow<'static, str>>,
    nested_texts: Vec<Vec<Arc<str>>>,
    #[cfg(any())]
    absent: u8,
    #[deprecated]
    old: Option<u8>,
}

#[derive(Debug, Clone, Copy, FromEnv)]
#[repr(C, packed)]
struct Packed {
    small: u8,
    large: u64,
}

macro_rules! by_macro {
    ($prefix:literal, $doc:expr, $ty:ty, $default:expr, $function:path, $name:ident, $meta:meta) => {
        #[derive(Debug, FromEnv)]
        #[env(prefix = $prefix)]
        struct ByMacro {
            #[doc = $doc]
            #[env(default = $default)]
            $name: $ty,
            #[env(default_with = $function)]
            computed: u8,
            #[env(skip, default_with = $function)]
            skipped: u8,
            #[env(required_if = computed_switch)]
            dependent: Option<u8>,
            #[env($meta)]
            computed_switch: bool,
        }
    };
}

by_macro!("M_", "A port.", u16, 80, seven, port, default = false);

/// Generated code must name nothing that its user may have replaced.
mod shadowed {
    #![no_implicit_prelude]
    #![allow(non_camel_case_types)]

    struct Option;
    struct Some;
    struct Result;
    struct Default;
    struct bool;
    struct str;

    #[derive(::std::fmt::Debug, ::envcfg::FromEnv, ::envcfg::ToEnv)]
    pub struct Config {
        port: u16,
        #[env(default)]
        spare: u16,
    }
}
