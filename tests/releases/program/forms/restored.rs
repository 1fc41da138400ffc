//! Forms of 0.1.0 that 0.1.1 did not compile.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use envcfg::{FromEnv, ToEnv};

use super::show;
use super::v0_1_0::{Clock, System, boxed_clock, from_seven, seven};

pub fn print() {
    show::<Skipped>(&[]);
    show::<InVariant>(&[("KIND", "only")]);
    show::<LineBreaks>(&[]);
}

fn shared_clock() -> Arc<System> {
    Arc::new(System)
}

fn bytes() -> &'static [u8; 2] {
    b"ab"
}

fn owned_text() -> &'static String {
    static TEXT: String = String::new();
    &TEXT
}

static LAZY: LazyLock<fn() -> u8> = LazyLock::new(|| seven);
static BOXED: LazyLock<Box<dyn Fn() -> u8 + Send + Sync>> = LazyLock::new(|| Box::new(seven));

/// The function of a skipped field is called like any other, so its result is coerced.
#[derive(Debug, FromEnv, ToEnv)]
struct Skipped {
    #[env(skip, default_with = shared_clock)]
    shared: Arc<dyn Clock>,
    #[env(skip, default_with = boxed_clock)]
    boxed: Box<dyn Clock>,
    #[env(skip, default_with = bytes)]
    slice: &'static [u8],
    #[env(skip, default_with = owned_text)]
    text: &'static str,
    #[env(skip, default_with = LAZY)]
    lazy: u8,
    #[env(skip, default_with = BOXED)]
    lazy_box: u8,
    #[env(skip, default_with = from_seven)]
    inferred: u64,
    #[env(skip)]
    unsendable: Rc<Cell<u8>>,
}

#[derive(Debug, FromEnv)]
#[env(tag = "KIND")]
enum InVariant {
    Only {
        #[env(skip, default_with = shared_clock)]
        clock: Arc<dyn Clock>,
    },
}

#[derive(Debug, FromEnv)]
struct LineBreaks {
    #[env(default = "banner=Welcome\nto the site")]
    lines: BTreeMap<String, String>,
    #[env(default = "a\nb,c")]
    two: [String; 2],
}
