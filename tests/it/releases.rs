//! Inputs that one release loaded and the next did not. `tests/releases` generates many more.

use std::sync::{Arc, LazyLock};

use envcfg::FromEnv;

use crate::support::*;

#[test]
fn the_function_of_a_skipped_field_is_called_like_any_other() {
    fn seven() -> Arc<u8> {
        Arc::new(7)
    }
    static LAZY: LazyLock<fn() -> u8> = LazyLock::new(|| || 8);

    #[derive(FromEnv)]
    struct Config {
        #[env(skip, default_with = seven)]
        coerced: Arc<dyn ToString>,
        #[env(skip, default_with = LAZY)]
        lazy: u8,
    }
    let config: Config = load(&[]);
    assert_eq!((config.coerced.to_string().as_str(), config.lazy), ("7", 8));
}
