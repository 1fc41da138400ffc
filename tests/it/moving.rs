//! The attributes that a service needs to keep its operators' inputs when it moves here.

use envcfg::{Format, FromEnv};

use crate::support::*;

#[test]
fn a_synonym_is_an_alias_that_never_warns() {
    #[derive(FromEnv)]
    #[env(prefix = "APP_")]
    struct Config {
        #[env(alias = "OLD", synonym = "ADDR", synonym = "BIND")]
        address: String,
    }
    assert_eq!(quiet::<Config>(vars(&[("APP_BIND", "a")])).address, "a");
    assert_eq!(quiet::<Config>(text(Format::Yaml, "addr: b")).address, "b");
    says(&load_and_listen::<Config>(vars(&[("APP_OLD", "a")])).1, &["is an old name"]);
    says(&Config::schema().to_help(), &["Also read from: APP_ADDR, APP_BIND", "Old names: APP_OLD"]);
}
