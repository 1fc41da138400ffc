//! 0.1.1 added constants, expressions, closures and default instances.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use envcfg::{ByteSize, EnvValue, FromEnv, Secret, ToEnv};

use super::show;

pub fn print() {
    show::<Constants>(&[("OTHER", "1")]);
    show::<Expressions>(&[]);
    show::<Closures>(&[("DIR", "d"), ("HEX", "ff"), ("WORD", "a")]);
    show::<Instances>(&[("LITERAL_SIZE", "2"), ("MAP_A", "1")]);
    show::<Whole<u8>>(&[("SECOND", "2")]);
    show::<(Pool, Arc<Whole<i8>>, Box<Expressions>)>(&[("SECOND", "-2")]);
}

const PREFIX: &str = "C_";
const NAME: &str = "NAMED";
const OTHER: &str = "OTHER";
const PORT: u16 = 8080;
const WAIT: Duration = Duration::from_secs(30);
const WORDS: [&str; 2] = ["a", "b"];
const NUMBERS: &[u8] = &[1, 2];
static STATIC_PORT: u16 = 81;
static LAZY_HOST: LazyLock<String> = LazyLock::new(|| "lazy".to_owned());

#[derive(Debug, FromEnv)]
#[env(prefix = PREFIX)]
struct Constants {
    #[env(name = NAME, fallback = self::OTHER, fallback = "LITERAL")]
    named: u8,
    #[env(name = concat!("JOI", "NED"), default = PORT, min = 1 << 10, max = u16::MAX)]
    joined: u16,
    #[env(default = WAIT, min = Duration::from_millis(1), max = Self::LONGEST)]
    wait: Duration,
    #[env(default = "1kB", max = ByteSize::new(1 << 20))]
    size: ByteSize,
    #[env(default = WORDS[0], one_of = WORDS, min_len = NAME.len() - 4, max_len = usize::MAX)]
    word: String,
    #[env(default = 1, one_of = NUMBERS)]
    number: u8,
    #[env(default = 0.5, one_of = [0.5, 1.0 / 4.0], example = 1.0 / 4.0)]
    share: f64,
    #[env(nested, prefix = PREFIX)]
    pool: Pool,
}

impl Constants {
    const LONGEST: &str = "1h";
}

#[derive(Debug, EnvValue)]
enum Level {
    Info,
    Warn,
}

#[derive(Debug, FromEnv, ToEnv)]
struct Expressions {
    #[env(default = 64 * 1024)]
    arithmetic: u32,
    #[env(default = Level::Info, dev_default = Level::Warn, example = Level::Warn)]
    variant: Level,
    #[env(default = PORT)]
    inside_option: Option<u16>,
    #[env(default = None)]
    none: Option<u16>,
    #[env(default = STATIC_PORT)]
    of_static: u16,
    #[env(default = LAZY_HOST.clone())]
    cloned: Secret<String>,
    #[env(default = "a".into())]
    converted: PathBuf,
    #[env(default = Default::default())]
    of_trait: u8,
    #[env(default = WORDS)]
    words: Vec<String>,
    #[env(default = NUMBERS, separator = ",")]
    slice: Vec<u8>,
    #[env(default = vec![1, 2])]
    by_macro: Vec<u16>,
    #[env(default = BTreeMap::<String, u8>::new())]
    turbofish: BTreeMap<String, u8>,
    #[env(default = NonZero::new(3).unwrap())]
    non_zero: NonZero<u8>,
    #[env(default = if PORT < 1024 { 1 } else { 2 })]
    branch: u8,
    #[env(default = 5)]
    shared: Arc<u8>,
    #[env(default = "text")]
    borrowed: &'static str,
}

fn maker(number: u8) -> impl FnOnce() -> u8 {
    move || number
}

#[derive(Debug, FromEnv)]
#[env(validate = |all| if all.hex > 0 { Ok(()) } else { Err("zero") })]
struct Closures {
    dir: PathBuf,
    #[env(default_with = || 1)]
    no_parameter: u8,
    #[env(default_with = move || -> u8 { 2 })]
    typed_result: Option<u8>,
    #[env(default_with = |dir: &Path| dir.join("icons"))]
    by_reference: PathBuf,
    #[env(default_with = |dir: PathBuf, no_parameter| dir.join(no_parameter.to_string()))]
    by_value: PathBuf,
    #[env(default_with = maker(3))]
    made: u8,
    #[env(skip, default_with = maker(4))]
    skipped_made: u8,
    #[env(skip, default_with = |made| made + 1)]
    skipped_closure: u8,
    #[env(skip, default = 2 + 3)]
    skipped_expression: u8,
    #[env(parse_with = |text| u8::from_str_radix(text, 16), validate = |number| u8::try_from(*number as u16).map(drop))]
    hex: u8,
    #[env(validate = |word: &str| word.parse::<char>().map(drop))]
    word: Option<String>,
}

#[derive(Debug, Default, FromEnv, ToEnv)]
struct Pool {
    #[env(default = 1)]
    size: u8,
}

#[derive(Debug, Default, FromEnv)]
#[env(tag = "KIND")]
enum Store {
    #[default]
    Memory,
    Disk(#[env(name = "PATH")] PathBuf),
}

#[derive(Debug, FromEnv)]
#[env(allow_empty, allow_file, ignore_case, nesting = "_")]
struct Instances {
    #[env(nested, default = Pool { size: 5 })]
    literal: Pool,
    #[env(nested, default)]
    of_type: Arc<Pool>,
    #[env(nested, default_with = Pool::default)]
    by_path: Pool,
    #[env(nested, default_with = |literal| Pool { size: literal.size })]
    by_closure: Option<Pool>,
    #[env(nested, default = [Pool { size: 6 }])]
    list: Vec<Pool>,
    #[env(flatten, default)]
    store: Store,
    #[env(nested)]
    shared_list: Arc<Vec<Pool>>,
    #[env(nested)]
    shared_option: Arc<Option<Pool>>,
    #[env(nested)]
    map: BTreeMap<String, u8>,
    #[env(serde, default)]
    deserialized: (u8, bool),
}

#[derive(Debug, Default, FromEnv)]
#[env(default)]
struct Whole<T> {
    first: T,
    #[env(required)]
    second: Vec<T>,
    #[env(skip, default_with = maker(8))]
    skipped: u8,
}
